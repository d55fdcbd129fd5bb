import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { ConsoleModule } from '../console/console.module';
import { CheckController } from './api/check.controller';
import { CommitsController } from './api/commits.controller';
import { QuestionsController } from './api/questions.controller';
import { RehearsalsController } from './api/rehearsals.controller';
import { AuthzenController } from './authzen/authzen.controller';
import { Feeds } from './feeds/feeds';
import { FeedsController } from './feeds/feeds.controller';
import { OperationsController } from './operations/operations.controller';

@Module({
  imports: [ConsoleModule],
  controllers: [
    CheckController,
    QuestionsController,
    CommitsController,
    RehearsalsController,
    FeedsController,
    AuthzenController,
    OperationsController,
  ],
  providers: [Feeds],
})
export class ServiceModule {
  /** Each part can be injected anywhere, by its class. */
  static of(parts: readonly object[], imports: readonly Type[]): DynamicModule {
    const providers = parts.map((part) => ({ provide: part.constructor, useValue: part }));
    return { module: ServiceModule, global: true, imports: [...imports], providers, exports: providers };
  }
}
