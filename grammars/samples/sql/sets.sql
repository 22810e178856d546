select distinct p.* from people p join homes using (person_id)
where not exists (select 1 from pets where owner = p.person_id)
union all
select * from (select * from guests where departed is null) as staying;

/* No table is needed. */
Select cast(-1.5 As decimal(4, 1)) % 2, 'it''s', null
