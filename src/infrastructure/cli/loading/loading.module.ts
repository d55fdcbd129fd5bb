import { Module } from '@nestjs/common';
import { GenerateCommand } from './generate';

@Module({ providers: [GenerateCommand] })
export class LoadingModule {}
