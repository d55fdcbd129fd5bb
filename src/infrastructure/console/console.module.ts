import { Module } from '@nestjs/common';
import { AnswersController } from './answers.controller';
import { PAGE_CONTROLLERS } from './pages.controller';

@Module({ controllers: [...PAGE_CONTROLLERS, AnswersController] })
export class ConsoleModule {}
