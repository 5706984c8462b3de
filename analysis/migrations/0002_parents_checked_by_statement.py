import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="peak",
            name="injection",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="peaks",
                to="analysis.injection",
            ),
        ),
        migrations.AlterField(
            model_name="peak",
            name="upload",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="peaks",
                to="analysis.upload",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="injection",
            trigger=pgtrigger.compiler.Trigger(
                name="keeps_its_id",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update of \"id\" rows from % table', TG_TABLE_NAME;",
                    hash="72164168cda1c7fd6fc82dfe1c2ff9d1f6b9f30f",
                    operation='UPDATE OF "id"',
                    pgid="pgtrigger_keeps_its_id_b0a4c",
                    table="analysis_injection",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="peak",
            trigger=pgtrigger.compiler.Trigger(
                name="parents_exist",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM (SELECT DISTINCT injection_id AS id FROM added) wanted WHERE (SELECT id FROM analysis_injection WHERE id = wanted.id) IS NULL) THEN RAISE foreign_key_violation USING MESSAGE = 'Cannot refer to a missing row of analysis_injection'; END IF; IF EXISTS (SELECT FROM (SELECT DISTINCT upload_id AS id FROM added) wanted WHERE (SELECT id FROM analysis_upload WHERE id = wanted.id) IS NULL) THEN RAISE foreign_key_violation USING MESSAGE = 'Cannot refer to a missing row of analysis_upload'; END IF; RETURN NULL;",
                    hash="01497a0871082060838219107947067a747ffbbc",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_parents_exist_95fc9",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="analysis_peak",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="upload",
            trigger=pgtrigger.compiler.Trigger(
                name="keeps_its_id",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update of \"id\" rows from % table', TG_TABLE_NAME;",
                    hash="af7f87d970327b9e7f2df493bc96765acfe94acf",
                    operation='UPDATE OF "id"',
                    pgid="pgtrigger_keeps_its_id_480b9",
                    table="analysis_upload",
                    when="BEFORE",
                ),
            ),
        ),
    ]
