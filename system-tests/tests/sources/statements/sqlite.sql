-- For each query: page 100, its count, and two pages by cursor.

-- SELECT id, name FROM t WHERE a = ?
-- Sorted by name, id
SELECT id, name FROM t WHERE a = ? AND ((id)) IN (SELECT pagerkit_1 FROM (SELECT (name) AS pagerkit_0, (id) AS pagerkit_1 FROM t WHERE a = ? ORDER BY (name), (id) LIMIT 3 + 0 OFFSET ?) pagerkit_keys) ORDER BY (name), (id); -- [Query(0), Query(0), Number(198)]
SELECT COUNT(*) FROM t WHERE a = ?; -- [Query(0)]
SELECT id, name FROM t WHERE a = ? ORDER BY (name), (id) LIMIT 3 + 0; -- [Query(0)]
SELECT id, name FROM t WHERE a = ? AND (((name) = ? AND ((id)) >= (?))) ORDER BY (name), (id) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT id, name FROM t WHERE a = ? OR b /* c */
-- Sorted by name, id
SELECT id, name FROM t WHERE ( a = ? OR b /* c */ ) AND ((id)) IN (SELECT pagerkit_1 FROM (SELECT (name) AS pagerkit_0, (id) AS pagerkit_1 FROM t WHERE a = ? OR b /* c */ ORDER BY (name), (id) LIMIT 3 + 0 OFFSET ?) pagerkit_keys) ORDER BY (name), (id); -- [Query(0), Query(0), Number(198)]
SELECT COUNT(*) FROM t WHERE a = ? OR b /* c */; -- [Query(0)]
SELECT id, name FROM t WHERE a = ? OR b /* c */ ORDER BY (name), (id) LIMIT 3 + 0; -- [Query(0)]
SELECT id, name FROM t WHERE ( a = ? OR b /* c */ ) AND (((name) = ? AND ((id)) >= (?))) ORDER BY (name), (id) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT o.id, c.name, o.total + ? AS amount FROM o JOIN c ON c.id = o.c
-- Sorted by lower(name), id
SELECT o.id, c.name, o.total + ? AS amount FROM o JOIN c ON c.id = o.c WHERE ((o.id)) IN (SELECT pagerkit_1 FROM (SELECT (lower((c.name))) AS pagerkit_0, (o.id) AS pagerkit_1 FROM o JOIN c ON c.id = o.c ORDER BY (lower((c.name))), (o.id) LIMIT 3 + 0 OFFSET ?) pagerkit_keys) ORDER BY (lower((c.name))), (o.id); -- [Query(0), Number(198)]
SELECT COUNT(*) FROM o JOIN c ON c.id = o.c; -- []
SELECT o.id, c.name, o.total + ? AS amount FROM o JOIN c ON c.id = o.c ORDER BY (lower((c.name))), (o.id) LIMIT 3 + 0; -- [Query(0)]
SELECT o.id, c.name, o.total + ? AS amount FROM o JOIN c ON c.id = o.c WHERE (((lower((c.name))) = ? AND ((o.id)) >= (?))) ORDER BY (lower((c.name))), (o.id) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = ?
-- Sorted by label, id
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = ? AND ((o.id)) IN (SELECT pagerkit_1 FROM (SELECT (c.name) AS pagerkit_0, (o.id) AS pagerkit_1 FROM o JOIN c USING (k) WHERE a = ? ORDER BY (c.name), (o.id) LIMIT 3 + 0 OFFSET ?) pagerkit_keys) ORDER BY (c.name), (o.id); -- [Query(0), Query(0), Number(198)]
SELECT COUNT(*) FROM o JOIN c USING (k) WHERE a = ?; -- [Query(0)]
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = ? ORDER BY (c.name), (o.id) LIMIT 3 + 0; -- [Query(0)]
SELECT o.*, c.name AS label FROM o JOIN c USING (k) WHERE a = ? AND (((c.name) = ? AND ((o.id)) >= (?))) ORDER BY (c.name), (o.id) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT id, my_function(a, ?) AS name FROM t
-- Sorted by name, id
WITH pagerkit_query AS (SELECT id, my_function(a, ?) AS name FROM t ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 3 + 0 OFFSET ?; -- [Query(0), Number(198)]
SELECT COUNT(*) FROM (SELECT id, my_function(a, ?) AS name FROM t ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, my_function(a, ?) AS name FROM t ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 3 + 0; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, my_function(a, ?) AS name FROM t ) SELECT * FROM pagerkit_query WHERE (((pagerkit_query.`name`) = ? AND ((pagerkit_query.`id`)) >= (?))) ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT a, max(b) AS top FROM t WHERE c = ? GROUP BY a
-- Sorted by top, a
SELECT a, max(b) AS top FROM t WHERE c = ? GROUP BY a ORDER BY (max(b)), (a) LIMIT 3 + 0 OFFSET ?; -- [Query(0), Number(198)]
SELECT COUNT(*) FROM (SELECT a, max(b) AS top FROM t WHERE c = ? GROUP BY a ) pagerkit_rows; -- [Query(0)]
SELECT a, max(b) AS top FROM t WHERE c = ? GROUP BY a ORDER BY (max(b)), (a) LIMIT 3 + 0; -- [Query(0)]
SELECT a, max(b) AS top FROM t WHERE c = ? GROUP BY a HAVING (((max(b)) = ? AND ((a)) >= (?))) ORDER BY (max(b)), (a) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT a % 7, max(b) FROM t WHERE c = ? GROUP BY a % 7
-- Sorted by max(b), a % 7
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = ? GROUP BY a % 7 ) SELECT pagerkit_c0 AS `a % 7`, pagerkit_c1 AS `max(b)` FROM pagerkit_query ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 3 + 0 OFFSET ?; -- [Query(0), Number(198)]
SELECT COUNT(*) FROM (SELECT a % 7, max(b) FROM t WHERE c = ? GROUP BY a % 7 ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = ? GROUP BY a % 7 ) SELECT pagerkit_c0 AS `a % 7`, pagerkit_c1 AS `max(b)` FROM pagerkit_query ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 3 + 0; -- [Query(0)]
WITH pagerkit_query (pagerkit_c0, pagerkit_c1) AS (SELECT a % 7, max(b) FROM t WHERE c = ? GROUP BY a % 7 ) SELECT pagerkit_c0 AS `a % 7`, pagerkit_c1 AS `max(b)` FROM pagerkit_query WHERE (((pagerkit_c1) = ? AND ((pagerkit_c0)) >= (?))) ORDER BY (pagerkit_c1), (pagerkit_c0) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT id, name FROM t WHERE a = ? UNION ALL SELECT id, title FROM u
-- Sorted by name, id
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = ? UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 3 + 0 OFFSET ?; -- [Query(0), Number(198)]
SELECT COUNT(*) FROM (SELECT id, name FROM t WHERE a = ? UNION ALL SELECT id, title FROM u ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = ? UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 3 + 0; -- [Query(0)]
WITH pagerkit_query AS (SELECT id, name FROM t WHERE a = ? UNION ALL SELECT id, title FROM u ) SELECT * FROM pagerkit_query WHERE (((pagerkit_query.`name`) = ? AND ((pagerkit_query.`id`)) >= (?))) ORDER BY (pagerkit_query.`name`), (pagerkit_query.`id`) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]

-- SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = ?
-- Sorted by place, t.id
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = ? ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`place`), (pagerkit_query.`id`) LIMIT 3 + 0 OFFSET ?; -- [Query(0), Number(198)]
SELECT COUNT(*) FROM (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = ? ) pagerkit_rows; -- [Query(0)]
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = ? ) SELECT * FROM pagerkit_query ORDER BY (pagerkit_query.`place`), (pagerkit_query.`id`) LIMIT 3 + 0; -- [Query(0)]
WITH pagerkit_query AS (SELECT t.id, rank() OVER (ORDER BY b) AS place FROM t WHERE a = ? ) SELECT * FROM pagerkit_query WHERE (((pagerkit_query.`place`) = ? AND ((pagerkit_query.`id`)) >= (?))) ORDER BY (pagerkit_query.`place`), (pagerkit_query.`id`) LIMIT 4 + 0; -- [Query(0), Value(2), Value(2)]
