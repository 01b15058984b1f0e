-- For each query: page 100, its count, and two pages by cursor.

-- SELECT id, name FROM t WHERE a = $1
-- Sorted by name, id
SELECT id, name FROM t WHERE a = $1 AND ((id)) IN (SELECT pagerkit_1 FROM (SELECT (name) AS pagerkit_0, (id) AS pagerkit_1 FROM t WHERE a = $1 ORDER BY (name), (id) LIMIT 2048) pagerkit_keys ORDER BY pagerkit_0, pagerkit_1 LIMIT 3 OFFSET $2) ORDER BY (name), (id); -- [Query(0), Number(198)]
SELECT COUNT(*) FROM t WHERE a = $1; -- [Query(0)]
SELECT id, name FROM t WHERE a = $1 ORDER BY (name), (id) LIMIT 3; -- [Query(0)]
SELECT id, name FROM t WHERE a = $1 AND ((((name), (id)) >= ($2, $3))) ORDER BY (name), (id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT id, name FROM t WHERE a = $1 OR b /* c */
-- Sorted by name, id
SELECT id, name FROM t WHERE ( a = $1 OR b /* c */ ) AND ((id)) IN (SELECT pagerkit_1 FROM (SELECT (name) AS pagerkit_0, (id) AS pagerkit_1 FROM t WHERE a = $1 OR b /* c */ ORDER BY (name), (id) LIMIT 2048) pagerkit_keys ORDER BY pagerkit_0, pagerkit_1 LIMIT 3 OFFSET $2) ORDER BY (name), (id); -- [Query(0), Number(198)]
SELECT COUNT(*) FROM t WHERE a = $1 OR b /* c */; -- [Query(0)]
SELECT id, name FROM t WHERE a = $1 OR b /* c */ ORDER BY (name), (id) LIMIT 3; -- [Query(0)]
SELECT id, name FROM t WHERE ( a = $1 OR b /* c */ ) AND ((((name), (id)) >= ($2, $3))) ORDER BY (name), (id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT o.id, c.name, o.total + $1 AS amount FROM o JOIN c ON c.id = o.c
-- Sorted by lower(name), id
SELECT o.id, c.name, o.total + $1 AS amount FROM o JOIN c ON c.id = o.c WHERE ((o.id)) IN (SELECT pagerkit_1 FROM (SELECT (lower((c.name))) AS pagerkit_0, (o.id) AS pagerkit_1 FROM o JOIN c ON c.id = o.c ORDER BY (lower((c.name))), (o.id) LIMIT 2048) pagerkit_keys ORDER BY pagerkit_0, pagerkit_1 LIMIT 3 OFFSET $2) ORDER BY (lower((c.name))), (o.id); -- [Query(0), Number(198)]
SELECT COUNT(*) FROM o JOIN c ON c.id = o.c; -- [Query(0)]
SELECT o.id, c.name, o.total + $1 AS amount FROM o JOIN c ON c.id = o.c ORDER BY (lower((c.name))), (o.id) LIMIT 3; -- [Query(0)]
SELECT o.id, c.name, o.total + $1 AS amount FROM o JOIN c ON c.id = o.c WHERE ((((lower((c.name))), (o.id)) >= ($2, $3))) ORDER BY (lower((c.name))), (o.id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = $1
-- Sorted by label, id
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = $1 AND ((o.id)) IN (SELECT pagerkit_1 FROM (SELECT (c.name) AS pagerkit_0, (o.id) AS pagerkit_1 FROM o JOIN c USING (k) WHERE a = $1 ORDER BY (c.name), (o.id) LIMIT 2048) pagerkit_keys ORDER BY pagerkit_0, pagerkit_1 LIMIT 3 OFFSET $2) ORDER BY (c.name), (o.id); -- [Query(0), Number(198)]
SELECT COUNT(*) FROM o JOIN c USING (k) WHERE a = $1; -- [Query(0)]
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = $1 ORDER BY (c.name), (o.id) LIMIT 3; -- [Query(0)]
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = $1 AND ((((c.name), (o.id)) >= ($2, $3))) ORDER BY (c.name), (o.id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT id, my_function(a, $1) AS name FROM t
-- Sorted by name, id
WITH pagerkit_query AS (SELECT id, my_function(a, $1) AS name FROM t ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 3 OFFSET 198; -- [Query(0)]
SELECT COUNT(*) FROM (SELECT id, my_function(a, $1) AS name FROM t ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, my_function(a, $1) AS name FROM t ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 3; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, my_function(a, $1) AS name FROM t ) SELECT * FROM pagerkit_query WHERE ((((pagerkit_query.name), (pagerkit_query.id)) >= ($2, $3))) ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT a, max(b) AS top FROM t WHERE c = $1 GROUP BY a
-- Sorted by top, a
SELECT a, max(b) AS top FROM t WHERE c = $1 GROUP BY a ORDER BY (max(b)), (a) LIMIT 3 OFFSET 198; -- [Query(0)]
SELECT COUNT(*) FROM (SELECT a, max(b) AS top FROM t WHERE c = $1 GROUP BY a ) pagerkit_rows; -- [Query(0)]
SELECT a, max(b) AS top FROM t WHERE c = $1 GROUP BY a ORDER BY (max(b)), (a) LIMIT 3; -- [Query(0)]
SELECT a, max(b) AS top FROM t WHERE c = $1 GROUP BY a HAVING ((((max(b)), (a)) >= ($2, $3))) ORDER BY (max(b)), (a) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT a % 7, max(b) FROM t WHERE c = $1 GROUP BY a % 7
-- Sorted by max(b), a % 7
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = $1 GROUP BY a % 7 ) SELECT pagerkit_c0, pagerkit_c1 AS max FROM pagerkit_query ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 3 OFFSET 198; -- [Query(0)]
SELECT COUNT(*) FROM (SELECT a % 7, max(b) FROM t WHERE c = $1 GROUP BY a % 7 ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = $1 GROUP BY a % 7 ) SELECT pagerkit_c0, pagerkit_c1 AS max FROM pagerkit_query ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 3; -- [Query(0)]
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = $1 GROUP BY a % 7 ) SELECT pagerkit_c0, pagerkit_c1 AS max FROM pagerkit_query WHERE ((((pagerkit_c1), (pagerkit_c0)) >= ($2, $3))) ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT id, name FROM t WHERE a = $1 UNION ALL SELECT id, title FROM u
-- Sorted by name, id
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = $1 UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 3 OFFSET 198; -- [Query(0)]
SELECT COUNT(*) FROM (SELECT id, name FROM t WHERE a = $1 UNION ALL SELECT id, title FROM u ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = $1 UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 3; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = $1 UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query WHERE ((((pagerkit_query.name), (pagerkit_query.id)) >= ($2, $3))) ORDER BY (pagerkit_query.name), (pagerkit_query.id) LIMIT 4; -- [Query(0), Value(2), Value(2)]

-- SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = $1
-- Sorted by place, t.id
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = $1 ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.place), (pagerkit_query.id) LIMIT 3 OFFSET 198; -- [Query(0)]
SELECT COUNT(*) FROM (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = $1 ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = $1 ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.place), (pagerkit_query.id) LIMIT 3; -- [Query(0)]
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = $1 ) SELECT * FROM pagerkit_query WHERE ((((pagerkit_query.place), (pagerkit_query.id)) >= ($2, $3))) ORDER BY (pagerkit_query.place), (pagerkit_query.id) LIMIT 4; -- [Query(0), Value(2), Value(2)]
