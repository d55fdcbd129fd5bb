import { Module } from '@nestjs/common';
import { AccessCommand } from './access';
import { AuditCommand } from './audit';
import { CheckCommand } from './check';
import { LogCommand } from './log';
import { MembersCommand } from './members';
import { SharesCommand } from './shares';
import { StatusCommand } from './status';

@Module({
  providers: [CheckCommand, AccessCommand, AuditCommand, MembersCommand, SharesCommand, LogCommand, StatusCommand],
  exports: [CheckCommand, AuditCommand],
})
export class QuestionsModule {}
