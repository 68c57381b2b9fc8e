"""Runs SQL on Trino, and prints the last statement's rows as CSV. It takes the main options of Trino's own command line."""

import argparse
import csv
import json
import os
import re
import sys
from collections.abc import Iterator
from typing import TextIO

import trino
from trino.client import ClientSession, TrinoRequest

# Strings, quoted names and comments are taken whole, so that a semicolon in one ends nothing.
TOKEN = re.compile(r"""'[^']*'|"[^"]*"|(?P<comment>--[^\r\n]*|/\*.*?\*/)|.""", re.DOTALL)


def statements_in(script: str) -> Iterator[str]:
    start, has_code = 0, False
    for token in TOKEN.finditer(script + "\n;"):
        if token[0] != ";":
            has_code = has_code or not (token["comment"] or token[0].isspace())
            continue
        if has_code:
            # With the lines before it, so that an error's line is the script's.
            yield "\n" * script.count("\n", 0, start) + script[start : token.start()]
        start, has_code = token.end(), False
    if has_code:
        yield script[start:]


def text_of(cell: object) -> object:
    return json.dumps(cell, ensure_ascii=False) if isinstance(cell, (bool, list, dict)) else cell


def run(request: TrinoRequest, statement: str, output: TextIO) -> None:
    status = request.process(request.post(statement))

    # Said at once, so that the job's page can link to the query while it runs.
    print(f"Query {status.id}: {status.info_uri}", file=sys.stderr, flush=True)
    table, has_header = csv.writer(output), False
    while True:
        if status.columns and not status.update_type and not has_header:
            table.writerow(column["name"] for column in status.columns)
            has_header = True
        if has_header:
            table.writerows(map(text_of, row) for row in status.rows)
        if not status.next_uri:
            return
        status = request.process(request.get(status.next_uri))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--server", "--user", "--source", "--catalog", "--schema"):
        parser.add_argument(option)
    sql = parser.add_mutually_exclusive_group(required=True)
    sql.add_argument("--file")
    sql.add_argument("--execute")
    options = parser.parse_args()

    script = options.execute
    if options.file:
        with open(options.file, encoding="utf-8-sig", newline="") as file:
            script = file.read()

    password = os.environ.get("TRINO_PASSWORD")
    server = trino.dbapi.Connection(options.server, user=options.user)
    request = TrinoRequest(
        server.host,
        server.port,
        ClientSession(options.user, catalog=options.catalog, schema=options.schema, source=options.source),
        http_scheme=server.http_scheme,
        auth=trino.auth.BasicAuthentication(options.user, password) if password else None,
    )
    statements = list(statements_in(script))
    try:
        for number, statement in enumerate(statements, 1):
            run(request, statement, sys.stdout if number == len(statements) else sys.stderr)
    except trino.exceptions.TrinoQueryError as error:
        sys.exit(f"Query {error.query_id} failed: {error.message}")
    except (trino.exceptions.HttpError, OSError) as error:
        sys.exit(f"Trino at {options.server} did not take the query: {error}")


if __name__ == "__main__":
    main()
