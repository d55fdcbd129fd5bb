import { Module } from '@nestjs/common';
import { FeedCommand } from './feed';
import { SyncCommand } from './sync';

@Module({ providers: [FeedCommand, SyncCommand] })
export class FeedingModule {}
