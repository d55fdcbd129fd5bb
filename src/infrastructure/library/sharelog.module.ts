import {
  ConfigurableModuleBuilder,
  type DynamicModule,
  Inject,
  Module,
  type OnApplicationShutdown,
} from '@nestjs/common';
import * as t from 'io-ts';
import { Callback, decodeOrThrow, options, optionsOf } from '../../application/arguments';
import { Flag } from '../../domain/codecs/primitives';
import { checked } from '../../domain/codecs/shape';
import { OpenOptions, Sharelog } from './sharelog';

export interface SharelogModuleOptions extends OpenOptions {
  /** Where the log is. Leave it out to keep it in memory. */
  readonly store?: string | undefined;
}

const { ConfigurableModuleClass, MODULE_OPTIONS_TOKEN } = new ConfigurableModuleBuilder<SharelogModuleOptions>()
  .setClassMethodName('forRoot')
  .setExtras({ isGlobal: false }, (module, { isGlobal }) => ({ ...module, global: isGlobal }))
  .build();

// A misspelt or misplaced `store` would keep the log in memory.
const Opening = optionsOf<SharelogModuleOptions>({ ...OpenOptions.props, store: t.string });
const Root = options({ ...Opening.props, isGlobal: Flag });
const AsyncRoot = checked(
  'options',
  options({
    ...{ useFactory: Callback, useClass: Callback, useExisting: t.unknown, isGlobal: Flag },
    ...{ imports: t.UnknownArray, inject: t.UnknownArray, provideInjectionTokensFrom: t.UnknownArray },
  }),
  (given) =>
    (given.useFactory ?? given.useClass ?? given.useExisting) ? null : 'give useFactory, useClass or useExisting',
);

const open = (given: unknown): Sharelog | Promise<Sharelog> => {
  const { store, ...opening } = decodeOrThrow(Opening, given, 'the options');
  return store === undefined ? Sharelog.inMemory() : Sharelog.open(store, opening);
};

/** Provides a `Sharelog`, through `forRoot` or `forRootAsync`, and closes it when the application does. */
@Module({ providers: [{ provide: Sharelog, useFactory: open, inject: [MODULE_OPTIONS_TOKEN] }], exports: [Sharelog] })
export class SharelogModule extends ConfigurableModuleClass implements OnApplicationShutdown {
  constructor(@Inject(Sharelog) private readonly sharelog: Sharelog) {
    super();
  }

  static override forRoot(given: Parameters<typeof ConfigurableModuleClass.forRoot>[0]): DynamicModule {
    decodeOrThrow(Root, given, 'the options');
    return super.forRoot(given);
  }

  static override forRootAsync(given: Parameters<typeof ConfigurableModuleClass.forRootAsync>[0]): DynamicModule {
    decodeOrThrow(AsyncRoot, given, 'the options');
    return super.forRootAsync(given);
  }

  onApplicationShutdown(): Promise<void> {
    return this.sharelog.close();
  }
}
