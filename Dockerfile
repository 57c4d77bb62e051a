# The image holds the daemon, the libraries that it loads and their licences, and nothing else.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /reliefd
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends make gcc npm >/dev/null
COPY Makefile ./
COPY conf/packaging/install-packages conf/packaging/packaging.mk conf/packaging/
RUN make build-packages
COPY . .
RUN make -s -j"$(nproc)" install-daemon install-copyright PREFIX=/usr DESTDIR=/image \
    && strip /image/usr/bin/reliefd \
    && conf/packaging/add-libraries /image /image/usr/bin/reliefd \
    && mkdir /image/worlds /spool

FROM scratch
COPY --from=build /image /
COPY --from=build --chown=65532:65532 /spool /spool
LABEL org.opencontainers.image.title="reliefd" \
      org.opencontainers.image.description="Seamless terrain tiles, computed from a seed"
ENV PATH=/usr/bin RELIEFD_LISTEN=0.0.0.0:8080 RELIEFD_WORLDS=/worlds TMPDIR=/spool
USER 65532:65532
# Exports are made and kept here. Nothing else is written, so the root may be read-only.
VOLUME /spool
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["reliefd", "health"]
ENTRYPOINT ["reliefd"]
CMD ["serve"]
