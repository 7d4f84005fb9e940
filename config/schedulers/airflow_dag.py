"""Masks the target "shop" every night with a task for each table. For Airflow 3.

Airflow's workers need maskwright on their PATH, and MASKWRIGHT_CONFIG_DB, MASKWRIGHT_KEY,
MASKWRIGHT_HOME and the target's URL in their environment. If they run on several machines,
add --backup-to with a place that they share to the task "plan".
"""

from datetime import datetime, timedelta
from shlex import quote

from airflow.providers.standard.operators.bash import BashOperator
from airflow.sdk import DAG

# "maskwright plan shop" lists them. If one is left out, the last task fails.
TABLES = ["customers", "orders", "newsletter", "notes"]

with DAG(
    "maskwright_shop",
    schedule="30 2 * * *",
    start_date=datetime(2025, 1, 1),
    catchup=False,
    max_active_runs=1,
    max_active_tasks=4,
    # A task that is repeated goes on where it stopped.
    default_args={"retries": 2, "retry_delay": timedelta(minutes=1)},
):
    plan = BashOperator(task_id="plan", bash_command="maskwright run shop --yes --stages plan")
    tables = BashOperator.partial(task_id="table").expand(
        bash_command=[f"maskwright run shop --yes --jobs 2 --tables {quote(name)}" for name in TABLES]
    )
    # It succeeds only if the copy is safe to share, so hand the copy on after it.
    cleanup = BashOperator(task_id="cleanup", bash_command="maskwright run shop --yes --stages cleanup")

    plan >> tables >> cleanup
