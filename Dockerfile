FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /image/starhash ./cmd/starhash && go run ./scripts/licenses /image/starhash >/image/THIRD-PARTY-LICENSES.txt && install -d -m 700 -o 65532 -g 65532 /image/data

FROM scratch
COPY --from=build /image/starhash /image/THIRD-PARTY-LICENSES.txt /
COPY --from=build --chown=65532:65532 --chmod=700 /image/data /data
USER 65532:65532
ENV STARHASH_DATA=/data STARHASH_LISTEN=0.0.0.0:8080 STARHASH_GSMTAP=0.0.0.0:4729
VOLUME /data
EXPOSE 8080/tcp 4729/udp
HEALTHCHECK CMD ["/starhash", "health"]
ENTRYPOINT ["/starhash"]
CMD ["serve"]
