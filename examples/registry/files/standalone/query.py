"""Runs a file of SQL on Spark, and prints the last statement's rows as CSV.

spark-sql would print a header for every statement, and cannot quote a cell.
"""

import csv
import os
import re
import sys
from collections.abc import Iterator

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

# Strings, quoted names and comments are taken whole, so that a semicolon in one ends nothing.
TOKEN = re.compile(
    r"""\br'[^']*'|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|(?P<comment>--[^\r\n]*|/\*.*?\*/)|.""",
    re.DOTALL | re.IGNORECASE,
)


def statements_in(script: str) -> Iterator[str]:
    start, has_code = 0, False
    for token in TOKEN.finditer(script + "\n;"):
        if token[0] != ";":
            has_code = has_code or not (token["comment"] or token[0].isspace())
            continue
        if has_code:
            yield script[start : token.start()]
        start, has_code = token.end(), False
    if has_code:
        yield script[start:]


def main() -> None:
    # spark-submit would join this program's stderr to its stdout, and so to the table.
    os.dup2(os.open(f"/proc/{os.getppid()}/fd/2", os.O_WRONLY | os.O_APPEND), 2)
    with open(sys.argv[1], encoding="utf-8-sig", newline="") as file:
        statements = list(statements_in(file.read()))

    spark = SparkSession.builder.enableHiveSupport().getOrCreate()
    try:
        for number, statement in enumerate(statements, 1):
            result = spark.sql(statement)
            if not result.columns:
                continue

            # By their places, since two columns may have one name.
            places = [f"c{place}" for place in range(len(result.columns))]
            texts = result.toDF(*places).selectExpr(*[f"CAST({place} AS string)" for place in places])
            table = csv.writer(sys.stdout if number == len(statements) else sys.stderr)
            table.writerow(result.columns)
            table.writerows(texts.toLocalIterator())
    except PySparkException as error:
        sys.exit(f"Statement {number} failed: {error}")


if __name__ == "__main__":
    main()
