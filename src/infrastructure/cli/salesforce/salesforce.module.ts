import { Module } from '@nestjs/common';
import { ImportCommand } from './import';
import { ReconcileCommand } from './reconcile';

@Module({ providers: [ImportCommand, ReconcileCommand] })
export class SalesforceModule {}
