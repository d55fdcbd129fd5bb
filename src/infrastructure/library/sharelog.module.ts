import { ConfigurableModuleBuilder, Inject, Module, type OnApplicationShutdown } from '@nestjs/common';
import { type OpenOptions, Sharelog } from './sharelog';

export interface SharelogModuleOptions extends OpenOptions {
  /** Where the log is. Leave it out to keep it in memory. */
  readonly store?: string | undefined;
}

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } = new ConfigurableModuleBuilder<SharelogModuleOptions>()
  .setClassMethodName('forRoot')
  .setExtras({ isGlobal: false }, (module, { isGlobal }) => ({ ...module, global: isGlobal }))
  .build();

const open = ({ store, create }: SharelogModuleOptions): Sharelog | Promise<Sharelog> =>
  store === undefined ? Sharelog.inMemory() : Sharelog.open(store, { create });

/** Provides a `Sharelog`, through `forRoot` or `forRootAsync`, and closes it when the application does. */
@Module({ providers: [{ provide: Sharelog, useFactory: open, inject: [MODULE_OPTIONS_TOKEN] }], exports: [Sharelog] })
export class SharelogModule extends ConfigurableModuleClass implements OnApplicationShutdown {
  constructor(@Inject(Sharelog) private readonly sharelog: Sharelog) {
    super();
  }

  onApplicationShutdown(): Promise<void> {
    return this.sharelog.close();
  }
}
