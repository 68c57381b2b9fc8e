# shellcheck shell=bash disable=SC2154 # A part of engines.sh, which sets $cache and $run.

# It takes anybody over http, and over https only `admin` with the password.
start_trino() {
  local home=$cache/trino/opt/trino-server etc=$run/trino-etc java=$cache/trino/lib/jvm/bin http https plugin
  http=$(free_port) https=$(free_port)
  export PORTAL_TRINO=http://127.0.0.1:$http PORTAL_TRINO_TLS=https://127.0.0.1:$https PORTAL_TRINO_PASSWORD=only-for-tests

  mkdir -p "$etc/catalog" "$run/trino-plugins"
  for plugin in tpch password-authenticators; do
    ln -s "$home/plugin/$plugin" "$run/trino-plugins/"
  done
  echo connector.name=tpch >"$etc/catalog/tpch.properties"

  local store=(-alias trino -keystore "$etc/key.p12" -storepass "$PORTAL_TRINO_PASSWORD")
  "$java/keytool" -genkeypair "${store[@]}" -keyalg RSA -dname CN=localhost -ext san=ip:127.0.0.1 2>/dev/null
  "$java/keytool" -exportcert "${store[@]}" -rfc >"$run/trino.pem"
  "$cache/trino/bin/python" -c 'import hashlib, sys
print("admin:1000:00:" + hashlib.pbkdf2_hmac("sha1", sys.argv[1].encode(), b"\0", 1000).hex())' "$PORTAL_TRINO_PASSWORD" >"$etc/passwords"
  printf 'password-authenticator.name=file\nfile.password-file=%s\n' "$etc/passwords" >"$etc/password-authenticator.properties"

  cat >"$etc/config.properties" <<END
coordinator=true
discovery.uri=$PORTAL_TRINO
http-server.http.port=$http
http-server.https.enabled=true
http-server.https.port=$https
http-server.https.keystore.path=$etc/key.p12
http-server.https.keystore.key=$PORTAL_TRINO_PASSWORD
http-server.authentication.type=PASSWORD
http-server.authentication.allow-insecure-over-http=true
internal-communication.shared-secret=$PORTAL_TRINO_PASSWORD
plugin.dir=$run/trino-plugins
END

  start trino env -C "$run" "$java/java" -Xmx1g -XX:TieredStopAtLevel=1 -Djdk.attach.allowAttachSelf=true -cp "$home/lib/*" \
    -Dconfig="$etc/config.properties" -Dcatalog.config-dir="$etc/catalog" \
    -Dpassword-authenticator.config-files="$etc/password-authenticator.properties" \
    -Dnode.environment=test -Dnode.bind-ip=127.0.0.1 -Dnode.internal-address=127.0.0.1 io.trino.server.TrinoServer
}
