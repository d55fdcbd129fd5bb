import { Controller, Get, Headers, Inject, Param, Put, UnprocessableEntityException, UseGuards } from '@nestjs/common';
import { Sharelog } from 'sharelog';
import { Needs, RecordAccessGuard } from './record-access.guard';

@Controller('records/:id')
@UseGuards(RecordAccessGuard)
export class RecordsController {
  constructor(@Inject(Sharelog) private readonly sharelog: Sharelog) {}

  @Get()
  @Needs('Read')
  show(@Param('id') id: string, @Headers('x-user') user: string) {
    const { level, reasons } = this.sharelog.check(user, id);
    return { id, level, because: reasons[0]?.story };
  }

  @Put('readers/:reader')
  @Needs('All')
  async share(@Param('id') record: string, @Param('reader') reader: string, @Headers('x-user') actor: string) {
    const { error, position } = await this.sharelog.commit({
      actor,
      commands: [{ type: 'ShareRecord', record, to: `user:${reader}`, level: 'Read' }],
    });
    if (error) throw new UnprocessableEntityException(error.message);
    return { position };
  }
}
