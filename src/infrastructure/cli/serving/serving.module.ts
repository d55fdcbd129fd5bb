import { Module } from '@nestjs/common';
import { ChangesModule } from '../changes/changes.module';
import { QuestionsModule } from '../questions/questions.module';
import { DemoCommand } from './demo';
import { ServeCommand } from './serve';

@Module({ imports: [QuestionsModule, ChangesModule], providers: [DemoCommand, ServeCommand] })
export class ServingModule {}
