import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("qc", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="figure",
            name="evaluation",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="figures",
                to="qc.evaluation",
            ),
        ),
        migrations.AlterField(
            model_name="verdict",
            name="evaluation",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="verdicts",
                to="qc.evaluation",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="figure",
            trigger=pgtrigger.compiler.Trigger(
                name="parents_exist",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM (SELECT DISTINCT evaluation_id AS id FROM added) wanted WHERE (SELECT id FROM qc_evaluation WHERE id = wanted.id) IS NULL) THEN RAISE foreign_key_violation USING MESSAGE = 'Cannot refer to a missing row of qc_evaluation'; END IF; RETURN NULL;",
                    hash="f1cd67bf7c93c415d656f3c0299c9c38a7970a3a",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_parents_exist_d6c67",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="qc_figure",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="verdict",
            trigger=pgtrigger.compiler.Trigger(
                name="parents_exist",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM (SELECT DISTINCT evaluation_id AS id FROM added) wanted WHERE (SELECT id FROM qc_evaluation WHERE id = wanted.id) IS NULL) THEN RAISE foreign_key_violation USING MESSAGE = 'Cannot refer to a missing row of qc_evaluation'; END IF; RETURN NULL;",
                    hash="acd71892a08b55f8622fd31af36328352ccfa651",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_parents_exist_da19f",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="qc_verdict",
                    when="AFTER",
                ),
            ),
        ),
    ]
