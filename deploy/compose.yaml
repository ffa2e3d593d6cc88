# A whole cluster on one machine, to try it out: three brokers, a database, two servers and a load balancer.
#   export STARHASH_TOKEN=$(openssl rand -hex 16) ENGINE_PASSWORD=$(openssl rand -hex 16)
#   docker compose -f deploy/compose.yaml up --build
# The pages are then at http://127.0.0.1:8080. docs/cluster.md says what to change for real use.
name: starhash

x-broker: &broker
  image: nats:2.10
  restart: unless-stopped
  command: [--config, /etc/starhash/nats.conf]

x-server: &server
  build: ..
  restart: unless-stopped
  depends_on: [broker1, broker2, broker3, database]

x-server-environment: &server-environment
  STARHASH_TOKEN: ${STARHASH_TOKEN:?set it to the token that signs in}
  STARHASH_PUBLIC_URL: http://127.0.0.1:8080
  STARHASH_GSMTAP: "off"
  STARHASH_NATS: nats://server:p${ENGINE_PASSWORD}@broker1:4222,nats://server:p${ENGINE_PASSWORD}@broker2:4222,nats://server:p${ENGINE_PASSWORD}@broker3:4222
  STARHASH_DATABASE: postgres://starhash:${ENGINE_PASSWORD}@database/starhash?sslmode=disable

# NATS reads a value that begins with a digit as a number, so its password begins with a letter.
x-broker-environment: &broker-environment
  SERVER_PASSWORD: p${ENGINE_PASSWORD:?set it to a password of letters and digits}

services:
  broker1:
    <<: *broker
    environment: {<<: *broker-environment, BROKER_NAME: broker1}
    volumes: ["./nats.conf:/etc/starhash/nats.conf:ro", "broker1:/data"]
  broker2:
    <<: *broker
    environment: {<<: *broker-environment, BROKER_NAME: broker2}
    volumes: ["./nats.conf:/etc/starhash/nats.conf:ro", "broker2:/data"]
  broker3:
    <<: *broker
    environment: {<<: *broker-environment, BROKER_NAME: broker3}
    volumes: ["./nats.conf:/etc/starhash/nats.conf:ro", "broker3:/data"]
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: starhash
      POSTGRES_PASSWORD: ${ENGINE_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
  server1:
    <<: *server
    environment: {<<: *server-environment, STARHASH_SERVER_NAME: server1}
  server2:
    <<: *server
    environment: {<<: *server-environment, STARHASH_SERVER_NAME: server2}
  balancer:
    image: nginx:1.26
    restart: unless-stopped
    depends_on: [server1, server2]
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]

volumes: {broker1: {}, broker2: {}, broker3: {}, database: {}}
