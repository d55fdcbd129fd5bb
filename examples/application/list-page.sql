-- The 50 most recently updated opportunities that the user $1 can see. It needs an index on (updated_at, id).
WITH newest AS (
  -- Trying a record costs about as much as joining three, so this spends no more than the join would.
  SELECT id, updated_at FROM opportunity
  ORDER BY updated_at DESC, id DESC
  LIMIT (
    SELECT 100 + count(*) / 3
    FROM (SELECT 1 FROM group_membership JOIN explicit_share USING (principal) WHERE user_id = $1 LIMIT 9000) AS shares
  )
), tried AS MATERIALIZED (
  -- Someone who sees much has a full page after a few of them.
  SELECT id, updated_at FROM newest
  WHERE (SELECT level FROM record_access WHERE user_id = $1 AND record = newest.id) IS NOT NULL
  ORDER BY updated_at DESC, id DESC
  LIMIT 50
), joined AS (
  -- Otherwise they see little, and all of that is sorted. With a limit of 0, this is not run.
  SELECT id, updated_at FROM opportunity JOIN record_access ON record = id
  WHERE user_id = $1
  ORDER BY updated_at DESC, id DESC
  LIMIT (SELECT CASE WHEN count(*) < 50 THEN 50 ELSE 0 END FROM tried)
)
SELECT * FROM tried UNION SELECT * FROM joined
ORDER BY updated_at DESC, id DESC;
