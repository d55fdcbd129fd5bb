import { Module } from '@nestjs/common';
import { AdviseCommand } from './advise';
import { GenerateCommand } from './generate';
import { ScheduleCommand } from './schedule';

@Module({ providers: [AdviseCommand, ScheduleCommand, GenerateCommand] })
export class LoadingModule {}
