# Three replicas behind nginx, at http://localhost:8080/:
#   docker compose -f conf/compose.yaml up --build
# WORLDS=/path/to/recipes serves a folder of your own.
x-replica: &replica
  build: ..
  environment:
    RELIEFD_ADMIN_LISTEN: 0.0.0.0:8081 # for the health check, and to scrape /metrics
    RELIEFD_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16 # only nginx can reach them
  volumes:
    - ${WORLDS:-./worlds}:/worlds:ro
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  mem_limit: 1g
  stop_grace_period: 35s
  restart: unless-stopped

services:
  reliefd-1: *replica
  reliefd-2: *replica
  reliefd-3: *replica
  nginx:
    image: nginx:stable-alpine
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./nginx.conf:/etc/reliefd/nginx.conf:ro
    # A recreated replica may get another address, so nginx keeps asking Docker's DNS for it.
    command:
      - sh
      - -c
      - >-
        sed -e 's/^upstream reliefd {/& zone reliefd 256k; resolver 127.0.0.11 valid=2s ipv6=off;/'
        -e 's/^ *server reliefd-[^;]*/& resolve/'
        /etc/reliefd/nginx.conf >/etc/nginx/conf.d/default.conf
        && exec nginx -g 'daemon off;'
    depends_on:
      reliefd-1: {condition: service_healthy}
      reliefd-2: {condition: service_healthy}
      reliefd-3: {condition: service_healthy}
    restart: unless-stopped
