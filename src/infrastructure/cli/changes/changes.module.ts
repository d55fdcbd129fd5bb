import { Module } from '@nestjs/common';
import { ApplyCommand } from './apply';
import { PlanCommand } from './plan';
import { TestCommand } from './test';

@Module({ providers: [ApplyCommand, PlanCommand, TestCommand], exports: [PlanCommand] })
export class ChangesModule {}
