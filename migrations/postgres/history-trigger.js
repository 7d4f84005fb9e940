import { execute } from './tables.js';

/**
 * The function runs as its owner, so that whoever edits rules needs no write access to their history.
 * It records `session_user`, the login, which SET ROLE does not change.
 */
export async function createHistoryTrigger(db) {
  await execute(
    db,
    `CREATE FUNCTION cfg.record_rule_change() RETURNS trigger
     LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
     BEGIN
       IF TG_OP = 'TRUNCATE' THEN
         INSERT INTO cfg.MaskingConfigHistory (ChangedAt, ChangedBy, Operation, RuleID, DatabaseName, OldRow)
         SELECT clock_timestamp(), session_user, TG_OP, gone.ID, gone.DatabaseName, to_json(gone.*)
         FROM cfg.MaskingConfigTable gone ORDER BY gone.ID;
       ELSIF to_jsonb(OLD) IS DISTINCT FROM to_jsonb(NEW) THEN
         INSERT INTO cfg.MaskingConfigHistory (ChangedAt, ChangedBy, Operation, RuleID, DatabaseName, OldRow, NewRow)
         VALUES (clock_timestamp(), session_user, TG_OP, coalesce(NEW.ID, OLD.ID),
                 coalesce(NEW.DatabaseName, OLD.DatabaseName), to_json(OLD), to_json(NEW));
       END IF;
       RETURN NULL;
     END $$;

     REVOKE ALL ON FUNCTION cfg.record_rule_change() FROM PUBLIC;

     CREATE TRIGGER record_rule_change AFTER INSERT OR UPDATE OR DELETE ON cfg.MaskingConfigTable
     FOR EACH ROW EXECUTE FUNCTION cfg.record_rule_change();

     CREATE TRIGGER record_rule_truncate BEFORE TRUNCATE ON cfg.MaskingConfigTable
     FOR EACH STATEMENT EXECUTE FUNCTION cfg.record_rule_change()`,
  );
}
