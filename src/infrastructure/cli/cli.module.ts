import { type DynamicModule, Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { ChangesModule } from './changes/changes.module';
import { FeedingModule } from './feeding/feeding.module';
import { LoadingModule } from './loading/loading.module';
import { Terminal } from './output/terminal';
import { QuestionsModule } from './questions/questions.module';
import { SalesforceModule } from './salesforce/salesforce.module';
import { ServingModule } from './serving/serving.module';
import { Stores } from './stores';
import { TrustModule } from './trust/trust.module';

@Module({
  imports: [
    DiscoveryModule,
    ServingModule,
    SalesforceModule,
    QuestionsModule,
    ChangesModule,
    LoadingModule,
    FeedingModule,
    TrustModule,
  ],
})
export class CliModule {
  static on(terminal: Terminal): DynamicModule {
    return {
      module: CliModule,
      global: true,
      providers: [{ provide: Terminal, useValue: terminal }, Stores],
      exports: [Terminal, Stores],
    };
  }
}
