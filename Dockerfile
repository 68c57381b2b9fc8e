FROM node:22-bookworm-slim AS node

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
COPY --from=node /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish Portal --output /opt/portal --use-current-runtime --no-self-contained --disable-build-servers -p:RunAnalyzers=false -p:PublishReadyToRun=true

FROM mcr.microsoft.com/dotnet/aspnet:10.0

# The server is "portal", and through sudo it runs jobs as "portal-jobs". Neither is root, and a job cannot read the server's files.
RUN apt-get update \
 && apt-get install --yes --no-install-recommends acl curl git sudo tini tzdata \
 && rm -rf /var/lib/apt/lists/*
RUN useradd --uid 10001 --user-group --create-home portal \
 && useradd --uid 10002 --user-group --create-home portal-jobs \
 && printf '%s\n' 'Defaults:portal !fqdn' 'portal ALL = (portal-jobs) NOPASSWD:SETENV: ALL' >/etc/sudoers.d/portal \
 && chmod 0440 /etc/sudoers.d/portal \
 && install --directory --owner portal --group portal --mode 0711 /var/lib/portal \
 && ln --symbolic /opt/portal/Portal /usr/local/bin/portal
COPY --from=build /opt/portal /opt/portal

# As variables rather than flags, so that "docker exec CONTAINER portal jobs" finds the data folder too.
ENV XDG_DATA_HOME=/var/lib \
    ASPNETCORE_HTTP_PORTS= \
    ASPNETCORE_URLS=http://0.0.0.0:8080 \
    Portal__Jobs__RunAs=portal-jobs
USER portal
WORKDIR /home/portal
VOLUME /var/lib/portal
EXPOSE 8080
HEALTHCHECK --start-period=30s CMD ["curl", "--fail", "--silent", "--noproxy", "*", "http://127.0.0.1:8080/actuator/health"]

# Jobs are detached from the server, so it takes an init process to collect them.
ENTRYPOINT ["tini", "--", "portal"]
