-- The best customers of each country, among those who ordered this year.
WITH recent (customer, total) AS (
    SELECT o.customer_id, sum(l.price * l.quantity)
    FROM shop.orders AS o
    JOIN lines l ON l.order_id = o.id
    WHERE o.placed BETWEEN :first AND :last AND o.state NOT IN ('draft', 'void')
    GROUP BY o.customer_id
    HAVING count(*) > 1
)
SELECT c.country,
       c.first_name || ' ' || c.last_name AS "full name",
       CASE WHEN r.total >= 1e4 THEN 'gold' ELSE 'plain' END tier
FROM customers c
LEFT OUTER JOIN recent r ON r.customer = c.id
WHERE r.total = (SELECT max(total) FROM recent) OR c.note LIKE '%VIP%'
ORDER BY c.country, r.total DESC
LIMIT 20 OFFSET 40;
