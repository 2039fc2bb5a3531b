-- A SQLite store as release 0.1.0 wrote it, with two jobs still waiting. Never regenerate it:
-- every later release must open it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('eda63dac-0ce2-4904-9b6a-878a97357072','1',1797832854000,1797832854000,'riada');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE fits (
	sequence INTEGER NOT NULL,
	id VARCHAR(32) NOT NULL,
	station_id VARCHAR(100),
	distribution VARCHAR(32) NOT NULL,
	method VARCHAR(32) NOT NULL,
	record_hash VARCHAR(32) NOT NULL,
	created_at DATETIME NOT NULL,
	requested_at DATETIME NOT NULL,
	document TEXT NOT NULL,
	CONSTRAINT pk_fits PRIMARY KEY (sequence),
	CONSTRAINT uq_fits_id UNIQUE (id)
);
INSERT INTO "fits" VALUES(1,'493b7ad99e9eb24ef64f353b65540cde','00123','gumbel','ml','e954a883761c65b21529f9969ea3532c','2026-12-21 06:00:55.635909','2026-12-21 06:00:55.635909','{"id":"493b7ad99e9eb24ef64f353b65540cde","station_id":"00123","distribution":"gumbel","method":"ml","units":"m3/s","quantiles":[{"return_period":100.0,"aep":0.01,"value":921.2365441652486,"standard_error":109.57984389516498,"lower":706.4639966992039,"upper":1136.0090916312934}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"crlb","level":0.95},"flows":[],"parameters":{"location":489.225466814357,"scale":93.91240502291504},"parameter_standard_errors":{"location":28.545160446002036,"scale":21.137717639391553},"covariance":[[814.8261848879991,188.90135442131916],[188.90135442131916,446.8031070026448]],"derived":{"lambda":182.98069651780256,"theta":0.010648220538660422,"mean":543.4331781221609,"variance":14507.561499216981,"skew":1.1395470994046488},"log_likelihood":-73.62236632931734,"aic":151.2447326586347,"bic":152.2145459582107,"standard_error_of_fit":46.380064170388295,"convergence":{"converged":true,"optimizer":"newton","iterations":4,"starts":1,"gradient_norm":5.0025761311189854e-11,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":857.7},"plotting_positions":[{"year":null,"value":857.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":686.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":598.4,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":564.2,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":559.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":533.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":525.8,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":522.6,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":466.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":443.6,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":391.2,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":390.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":null,"level":0.95,"replicates":1000,"seed":0},"at":null,"flows":[]},"record":{"units":"m3/s","observations":[533.3,390.0,686.0,391.2,598.4,559.7,443.6,564.2,522.6,857.7,466.3,525.8],"periods":[]}}');
CREATE TABLE heartbeats (
	worker_id VARCHAR(100) NOT NULL,
	expires DOUBLE NOT NULL,
	CONSTRAINT pk_heartbeats PRIMARY KEY (worker_id)
);
CREATE TABLE job_documents (
	id VARCHAR(32) NOT NULL,
	request TEXT NOT NULL,
	result TEXT,
	CONSTRAINT pk_job_documents PRIMARY KEY (id)
);
INSERT INTO "job_documents" VALUES('ee403ea748944594950f1d2831b95efc','{"distribution":"gumbel","return_periods":[100.0]}',NULL);
INSERT INTO "job_documents" VALUES('73a0dac67b004cafa6b92db59d0ae66e','{"distribution":"gumbel","return_periods":[100.0]}',NULL);
INSERT INTO "job_documents" VALUES('934811fb6b76465a9ea8246af4074065','{"request": {"station_id": "00123", "distribution": "gumbel", "return_periods": [100.0, 10.0]}, "stations": {"00123": {"id": "00123", "name": "R\u00edo", "longitude": -0.5, "latitude": 39.1, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [533.3, 390.0, 686.0, 391.2, 598.4, 559.7, 443.6, 564.2, 522.6, 857.7, 466.3, 525.8], "periods": []}}}}',NULL);
CREATE TABLE job_parts (
	job_id VARCHAR(32) NOT NULL,
	number INTEGER NOT NULL,
	input TEXT,
	output TEXT,
	CONSTRAINT pk_job_parts PRIMARY KEY (job_id, number)
);
INSERT INTO "job_parts" VALUES('ee403ea748944594950f1d2831b95efc',0,NULL,'{"id":"00123","fit":{"id":null,"station_id":"00123","distribution":"gumbel","method":"ml","units":"m3/s","quantiles":[{"return_period":100.0,"aep":0.01,"value":921.2365441652486,"standard_error":109.57984389516498,"lower":706.4639966992039,"upper":1136.0090916312934}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"crlb","level":0.95},"flows":[],"parameters":{"location":489.225466814357,"scale":93.91240502291504},"parameter_standard_errors":{"location":28.545160446002036,"scale":21.137717639391553},"covariance":[[814.8261848879991,188.90135442131916],[188.90135442131916,446.8031070026448]],"derived":{"lambda":182.98069651780256,"theta":0.010648220538660422,"mean":543.4331781221609,"variance":14507.561499216981,"skew":1.1395470994046488},"log_likelihood":-73.62236632931734,"aic":151.2447326586347,"bic":152.2145459582107,"standard_error_of_fit":46.380064170388295,"convergence":{"converged":true,"optimizer":"newton","iterations":4,"starts":1,"gradient_norm":5.0025761311189854e-11,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":857.7},"plotting_positions":[{"year":null,"value":857.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":686.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":598.4,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":564.2,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":559.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":533.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":525.8,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":522.6,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":466.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":443.6,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":391.2,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":390.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":null,"level":0.95,"replicates":1000,"seed":0},"at":null,"flows":[]},"record":null}}
{"id":"none","error":{"code":"station_not_found","field":"request.sites.1.station_id","message":"There is no station with the id ''none''. See /v1/stations."}}');
INSERT INTO "job_parts" VALUES('73a0dac67b004cafa6b92db59d0ae66e',0,'{"first":0,"sites":[{"station_id": "00123"},{"station_id": "none"}],"stations":[{"id":"00123","name":"Río","longitude":-0.5,"latitude":39.1,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[533.3,390.0,686.0,391.2,598.4,559.7,443.6,564.2,522.6,857.7,466.3,525.8],"periods":[]}}]}',NULL);
INSERT INTO "job_parts" VALUES('934811fb6b76465a9ea8246af4074065',0,'',NULL);
CREATE TABLE jobs (
	sequence INTEGER NOT NULL,
	id VARCHAR(32) NOT NULL,
	kind VARCHAR(32) NOT NULL,
	status VARCHAR(32) NOT NULL,
	part_count INTEGER NOT NULL,
	parts_done INTEGER NOT NULL,
	failed_sites INTEGER NOT NULL,
	attempts INTEGER NOT NULL,
	created_at DATETIME NOT NULL,
	started_at DATETIME,
	finished_at DATETIME,
	error TEXT,
	CONSTRAINT pk_jobs PRIMARY KEY (sequence),
	CONSTRAINT uq_jobs_id UNIQUE (id)
);
INSERT INTO "jobs" VALUES(1,'ee403ea748944594950f1d2831b95efc','batch','successful',1,1,1,1,'2026-12-21 06:00:55.694073','2026-12-21 06:00:55.870369','2026-12-21 06:00:56.149052',NULL);
INSERT INTO "jobs" VALUES(2,'73a0dac67b004cafa6b92db59d0ae66e','batch','accepted',1,0,0,0,'2026-12-21 06:01:19.412030',NULL,NULL,NULL);
INSERT INTO "jobs" VALUES(3,'934811fb6b76465a9ea8246af4074065','fit','accepted',1,0,0,0,'2026-12-21 06:01:19.460206',NULL,NULL,NULL);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('0604539D8FAB1997815CF492C2618284','jobs',NULL,2,NULL,NULL,1,0,0.25,1797832854000,1797832854770,'riada',NULL,NULL,NULL,NULL);
CREATE TABLE regional_fits (
	sequence INTEGER NOT NULL,
	id VARCHAR(32) NOT NULL,
	method VARCHAR(32) NOT NULL,
	site_count INTEGER NOT NULL,
	created_at DATETIME NOT NULL,
	document TEXT NOT NULL,
	CONSTRAINT pk_regional_fits PRIMARY KEY (sequence),
	CONSTRAINT uq_regional_fits_id UNIQUE (id)
);
CREATE TABLE stations (
	id VARCHAR(100) NOT NULL,
	name TEXT,
	longitude DOUBLE,
	latitude DOUBLE,
	area_km2 DOUBLE,
	record_hash VARCHAR(32) NOT NULL,
	adopted_fit_id VARCHAR(32),
	updated_at DATETIME NOT NULL,
	document TEXT NOT NULL,
	CONSTRAINT pk_stations PRIMARY KEY (id)
);
INSERT INTO "stations" VALUES('00123','Río',-0.5,39.1,NULL,'e954a883761c65b21529f9969ea3532c',NULL,'2026-12-21 06:00:55.564916','{"id":"00123","name":"Río","longitude":-0.5,"latitude":39.1,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[533.3,390.0,686.0,391.2,598.4,559.7,443.6,564.2,522.6,857.7,466.3,525.8],"periods":[]}}');
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('73a0dac67b004cafa6b92db59d0ae66e','{"namedArgs":{},"positionalArgs":["73a0dac67b004cafa6b92db59d0ae66e"]}',1797832879000);
INSERT INTO "workflow_input" VALUES('934811fb6b76465a9ea8246af4074065','{"namedArgs":{},"positionalArgs":["934811fb6b76465a9ea8246af4074065"]}',1797832879000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('73a0dac67b004cafa6b92db59d0ae66e','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797832879000,1797832879000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','b6d49ce4-7693-47a8-a738-315efcd5647d',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('934811fb6b76465a9ea8246af4074065','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797832879000,1797832879000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','b4d32b5e-d7df-40a8-ae68-f231b6854b78',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_fits_station_id ON fits (station_id);
CREATE INDEX ix_jobs_status ON jobs (status);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
COMMIT;
