import { type ArgumentsHost, Catch, Module, ServiceUnavailableException } from '@nestjs/common';
import { APP_FILTER, BaseExceptionFilter } from '@nestjs/core';
import { StoreError } from 'sharelog';
import { SharelogModule } from 'sharelog/nest';
import { AccountsController } from './accounts.controller';
import { RecordsController } from './records.controller';

/** While the log may be too far behind its store, questions throw. Nobody is let in, and callers know to try again. */
@Catch(StoreError)
class StoreErrorFilter extends BaseExceptionFilter {
  override catch(_: StoreError, host: ArgumentsHost) {
    super.catch(new ServiceUnavailableException(), host);
  }
}

@Module({
  imports: [
    SharelogModule.forRootAsync({
      useFactory: () => ({ store: process.env.SHARELOG_STORE ?? 'demo.db', follow: true }),
    }),
  ],
  providers: [{ provide: APP_FILTER, useClass: StoreErrorFilter }],
  controllers: [AccountsController, RecordsController],
})
export class AppModule {}
