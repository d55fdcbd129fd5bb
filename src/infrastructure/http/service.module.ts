import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { ConsoleModule } from '../console/console.module';
import { ChangesController } from './api/changes.controller';
import { CheckController } from './api/check.controller';
import { QuestionsController } from './api/questions.controller';

@Module({ imports: [ConsoleModule], controllers: [CheckController, QuestionsController, ChangesController] })
export class ServiceModule {
  /** Each part can be injected anywhere, by its class. */
  static of(parts: readonly object[], imports: readonly Type[] = []): DynamicModule {
    const providers = parts.map((part) => ({ provide: part.constructor, useValue: part }));
    return { module: ServiceModule, global: true, imports: [...imports], providers, exports: providers };
  }
}
