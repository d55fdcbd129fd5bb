import { Module } from '@nestjs/common';
import { ChangesModule } from '../changes/changes.module';
import { QuestionsModule } from '../questions/questions.module';
import { DemoCommand } from './demo';

@Module({ imports: [QuestionsModule, ChangesModule], providers: [DemoCommand] })
export class ServingModule {}
