WITH overdue (member, days) AS (
    SELECT l.member_id, max(:today - l.due)
    FROM library.loans AS l
    WHERE l.returned IS NULL AND l.due < :today
    GROUP BY l.member_id
    HAVING count(*) >= 2
)
SELECT m.name || ' (' || m.card || ')' AS member,
       CASE WHEN o.days > 30 THEN 'block' WHEN o.days > 7 THEN 'write' ELSE 'wait' END AS step,
       round(o.days * 0.25, 2) AS fine
FROM members m
JOIN overdue o ON o.member = m.id
LEFT JOIN branches b ON b.id = m.branch_id AND b.open = TRUE
WHERE m.kind NOT IN ('staff', 'school') OR m.name LIKE 'Test%'
ORDER BY fine DESC, m.name
LIMIT 50;

SELECT DISTINCT t.title, t.year
FROM titles t
JOIN copies c USING (title_id)
WHERE t.year BETWEEN 1990 AND 1999
  AND NOT EXISTS (SELECT 1 FROM loans WHERE loans.copy_id = c.id)
  AND t.price > (SELECT avg(price) * (1 + 0.1) FROM titles);

SELECT branch, sum(total) / count(DISTINCT day) AS daily
FROM (
    SELECT branch, day, count(*) AS total FROM visits GROUP BY branch, day
    UNION ALL
    SELECT 'web', day, CAST(hits AS integer) FROM site_log
) AS everything
GROUP BY branch
ORDER BY daily DESC;
