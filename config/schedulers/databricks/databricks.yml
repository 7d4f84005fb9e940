# Masks the target "shop" every night with a task for each table: "databricks bundle deploy" in this folder.
#
# The secret scope "maskwright" holds the four secrets below. Put the tarball from "npm pack" and
# install-maskwright.sh in the volume that the script names. Spark is not used, so one node will do.
bundle:
  name: maskwright

resources:
  jobs:
    maskwright_shop:
      name: maskwright_shop
      max_concurrent_runs: 1
      schedule: { quartz_cron_expression: '0 30 2 * * ?', timezone_id: UTC }
      job_clusters:
        - job_cluster_key: masking
          new_cluster:
            spark_version: 16.4.x-scala2.12
            node_type_id: Standard_D8ds_v5
            kind: CLASSIC_PREVIEW
            is_single_node: true
            data_security_mode: SINGLE_USER
            init_scripts:
              - volumes: { destination: /Volumes/main/default/maskwright/install-maskwright.sh }
            spark_env_vars:
              MASKWRIGHT_HOME: /local_disk0/maskwright
              MASKWRIGHT_CONFIG_DB: '{{secrets/maskwright/config-db}}'
              MASKWRIGHT_KEY: '{{secrets/maskwright/key}}'
              SHOP_URL: '{{secrets/maskwright/shop-url}}'
              AZURE_STORAGE_CONNECTION_STRING: '{{secrets/maskwright/storage}}'
      tasks:
        - task_key: plan
          job_cluster_key: masking
          spark_python_task:
            python_file: run_maskwright.py
            # The cluster's disk goes with the cluster, so the backup must be elsewhere. The run keeps this place.
            parameters: [run, shop, --yes, --stages, plan, --backup-to, 'az://backups/maskwright']

        - task_key: tables
          depends_on: [{ task_key: plan }]
          for_each_task:
            # "maskwright plan shop" lists them. If one is left out, the last task fails.
            inputs: '["customers", "orders", "newsletter", "notes"]'
            concurrency: 4
            task:
              task_key: table
              job_cluster_key: masking
              # A task that is repeated goes on where it stopped.
              max_retries: 2
              spark_python_task:
                python_file: run_maskwright.py
                parameters: [run, shop, --yes, --jobs, '2', --tables, '{{input}}']

        # It succeeds only if the copy is safe to share, so hand the copy on after it.
        - task_key: cleanup
          depends_on: [{ task_key: tables }]
          job_cluster_key: masking
          spark_python_task:
            python_file: run_maskwright.py
            parameters: [run, shop, --yes, --stages, cleanup]
