SELECT a, 'it''s order', "limit" FROM t WHERE a > 1. OR b = 2 -- order by a
SELECT a /* or /* nested */ union */ FROM t WHERE b IN ($1, $2) AND c = ANY($3) AND d = $x$ or $x$
SELECT `or`, [or] FROM t LEFT JOIN u ON (t.a = u.a) WHERE b LIKE 'a\\' OR c = ? # limit 1
WITH w AS (SELECT a FROM t) SELECT DISTINCT a, count(*) OVER () FROM w GROUP BY a UNION SELECT 1, E'\' or'
