import { Module } from '@nestjs/common';
import { SharelogModule } from 'sharelog/nest';
import { RecordsController } from './records.controller';

@Module({
  imports: [SharelogModule.forRootAsync({ useFactory: () => ({ store: process.env.SHARELOG_STORE ?? 'demo.db' }) })],
  controllers: [RecordsController],
})
export class AppModule {}
