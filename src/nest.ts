export { SharelogModule, type SharelogModuleOptions } from './infrastructure/library/sharelog.module';
