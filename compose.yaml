# Servers to try sharelog on, for this machine only: neither is set up for production. See docs/stores.md.
#
#   docker compose up -d eventstoredb    esdb://localhost:2113?tls=false, and its console on http://localhost:2113
#   docker compose up -d postgres        postgres://sharelog:sharelog@localhost:5432/sharelog
services:
  eventstoredb:
    image: eventstore/eventstore:23.10.1-bookworm-slim
    environment:
      EVENTSTORE_INSECURE: 'true'
      # The console's stream browser needs it.
      EVENTSTORE_ENABLE_ATOM_PUB_OVER_HTTP: 'true'
    ports:
      - 127.0.0.1:2113:2113
    volumes:
      - eventstoredb:/var/lib/eventstore

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: sharelog
      POSTGRES_PASSWORD: sharelog
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - postgres:/var/lib/postgresql/data

volumes:
  eventstoredb:
  postgres:
