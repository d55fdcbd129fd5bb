# The full image has the compiler that better-sqlite3 needs where no prebuilt binary can be fetched.
FROM node:20-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3
COPY tsconfig.json nest-cli.json ./
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN install -d -o node -g node /data
USER node
ENV NODE_ENV=production SHARELOG_STORE=/data/sharelog.db
VOLUME /data
EXPOSE 4780
HEALTHCHECK --start-period=5m CMD ["node", "-e", "fetch('http://127.0.0.1:4780/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/main.js"]
# It refuses to start without a credential, such as SHARELOG_TOKEN.
CMD ["serve", "--host", "0.0.0.0"]
