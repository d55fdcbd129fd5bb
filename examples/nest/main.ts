import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AppModule } from './app.module';

void NestFactory.create(AppModule, new FastifyAdapter()).then((app) =>
  app.enableShutdownHooks().listen(process.env.PORT ?? 3000, '127.0.0.1'),
);
