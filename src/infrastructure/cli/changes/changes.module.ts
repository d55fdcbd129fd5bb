import { Module } from '@nestjs/common';
import { ApplyCommand } from './apply';
import { DiffCommand } from './diff';
import { ForkCommand } from './fork';
import { PlanCommand } from './plan';
import { ReplayCommand } from './replay';
import { TestCommand } from './test';

@Module({
  providers: [ApplyCommand, PlanCommand, ForkCommand, DiffCommand, ReplayCommand, TestCommand],
  exports: [PlanCommand],
})
export class ChangesModule {}
