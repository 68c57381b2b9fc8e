# Portal on PostgreSQL. In this folder:
#   echo "DATABASE_PASSWORD=$(openssl rand -hex 16)" > .env
#   docker compose up --detach --build
#   docker compose logs portal        # has the sign-in link
name: portal

services:
  portal:
    build: ../..
    restart: unless-stopped
    ports:
      # For this machine only. To serve others, put a proxy with TLS in front, and set Portal__PublicUrl.
      - "127.0.0.1:8080:8080"
    environment:
      Portal__Database__Provider: Postgres
      Portal__Database__ConnectionString: "Host=database;Database=portal;Username=portal;Password=${DATABASE_PASSWORD:?Set it in .env}"
    volumes:
      - data:/var/lib/portal
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: portal
      POSTGRES_PASSWORD: "${DATABASE_PASSWORD:?Set it in .env}"
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that first sets the database up does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=portal]
      interval: 5s
      retries: 12

volumes:
  data:
  database:
