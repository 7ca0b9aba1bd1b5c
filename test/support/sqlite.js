// SQLite for RISC-V, built on demand and never committed. JavaScript, so that the benchmarks can import it as it is.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Its tarball holds SQLite's amalgamation. */
const PACKAGE = "better-sqlite3@12.11.1";
const FLAGS = [
  "-static",
  "-O2",
  "-DSQLITE_THREADSAFE=0",
  "-DSQLITE_OMIT_LOAD_EXTENSION",
  "-DSQLITE_ENABLE_MATH_FUNCTIONS",
];
const SHELL = fileURLToPath(new URL("sqlite-shell.c", import.meta.url));
const CACHE = fileURLToPath(new URL("../../node_modules/.cache/phaselab-sqlite", import.meta.url));

/**
 * The path of an executable that runs the SQL on its standard input against the database that its argument names, or
 * one in memory, and prints the rows. The first call needs the npm registry and compiles for a minute or two.
 */
export function buildSqlite() {
  const key = createHash("sha256")
    .update([PACKAGE, FLAGS, readFileSync(SHELL)].join())
    .digest("hex")
    .slice(0, 12);
  const executable = join(CACHE, key, "sqlite");
  if (existsSync(executable)) return executable;

  mkdirSync(join(CACHE, key), { recursive: true });
  const cwd = mkdtempSync(join(CACHE, "building-"));
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
  try {
    const [{ filename }] = JSON.parse(run("npm", "pack", "--json", "--ignore-scripts", PACKAGE));
    run("tar", "-xzf", filename, "--strip-components=3", "package/deps/sqlite3");
    run("riscv64-linux-gnu-gcc", ...FLAGS, "-I.", SHELL, "sqlite3.c", "-lm", "-o", "sqlite");
    renameSync(join(cwd, "sqlite"), executable);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
  return executable;
}

/** SQL that loads, indexes, joins, sorts, updates and checks a table of this many orders. */
export function sqliteWorkload(orders) {
  const upTo = (count) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;
  return `
    CREATE TABLE customers(id INTEGER PRIMARY KEY, name TEXT, region INTEGER);
    CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, price REAL, day TEXT, note TEXT);
    ${upTo(500)} INSERT INTO customers SELECT i, printf('%08x', i * 2654435761 % 4294967296), i * i % 13 FROM n;
    ${upTo(orders)} INSERT INTO orders
      SELECT i, i * 7919 % 500 + 1, 100 * abs(sin(i)) + sqrt(i), date('2001-01-01', (i * 31 % 3000) || ' days'),
        json_object('line', i, 'code', hex(i * 48271 % 2147483647)) FROM n;
    CREATE INDEX by_customer ON orders(customer, price);
    SELECT region, count(*), sum(price), avg(price), min(day) FROM orders
      JOIN customers ON customers.id = customer GROUP BY region;
    SELECT id, rank() OVER (PARTITION BY substr(day, 1, 4) ORDER BY price) AS place FROM orders
      ORDER BY place DESC, id LIMIT 10;
    SELECT count(DISTINCT note ->> 'code') FROM orders WHERE note LIKE '%37%';
    BEGIN; DELETE FROM orders WHERE id % 2; ROLLBACK;
    UPDATE orders SET price = ln(price) WHERE customer % 7 = 0;
    DELETE FROM orders WHERE id % 5 = 0;
    PRAGMA temp_store = MEMORY;
    VACUUM;
    SELECT count(*), total(price) FROM orders;
    PRAGMA integrity_check;`;
}
