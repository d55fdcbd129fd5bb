import { Module } from '@nestjs/common';
import { FeedCommand } from './feed';

@Module({ providers: [FeedCommand] })
export class FeedingModule {}
