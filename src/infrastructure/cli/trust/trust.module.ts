import { Module } from '@nestjs/common';
import { VerifyCommand } from './verify';

@Module({ providers: [VerifyCommand] })
export class TrustModule {}
