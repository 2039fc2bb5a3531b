-- A SQLite store as commit f1412f5 left it when killed in the middle of its jobs. Never
-- regenerate it: every later release must open it.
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
INSERT INTO "application_versions" VALUES('9e197c5b-a4ca-4b6a-bc74-f6b664278d9d','1',1797849927000,1797849927000,'riada');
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
CREATE TABLE heartbeats (
	worker_id VARCHAR(100) NOT NULL,
	expires DOUBLE NOT NULL,
	CONSTRAINT pk_heartbeats PRIMARY KEY (worker_id)
);
INSERT INTO "heartbeats" VALUES('host-15168-af55cdf1',1.79784993167016410829e+09);
CREATE TABLE job_documents (
	id VARCHAR(32) NOT NULL,
	request TEXT NOT NULL,
	result TEXT,
	CONSTRAINT pk_job_documents PRIMARY KEY (id)
);
INSERT INTO "job_documents" VALUES('30027ecd08b14fd582c87e5b540ce1f3','{"distribution":"gumbel","return_periods":[100.0],"interval":{"method":"bootstrap","replicates":13000}}',NULL);
INSERT INTO "job_documents" VALUES('b64e38e813fd4048b2988d404f9fb6c6','{"distribution":"gumbel","parameters":{"location":500.0,"scale":200.0},"systematic_years":200,"historical_years":100,"threshold_return_period":50.0,"return_periods":[100.0],"replicates":400}',NULL);
INSERT INTO "job_documents" VALUES('9460dba2d8204c46adcbaab6f0efc7e5','{"distribution":"gumbel","return_periods":[100.0],"interval":{"method":"bootstrap","replicates":13000}}',NULL);
INSERT INTO "job_documents" VALUES('58aa886884c148248f0453771d8b728e','{"request": {"station_id": "00123", "distribution": "gev", "return_periods": [100.0]}, "stations": {"00123": {"id": "00123", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [498.7, 615.7, 817.4, 909.4, 448.2, 410.8, 506.9, 473.2, 524.3, 399.4, 447.4, 1089.9], "periods": []}}}}',NULL);
INSERT INTO "job_documents" VALUES('19a5e58b07734f628c8c4bb6e229965c','{"request": {"station_id": "R\u00edo", "return_periods": [100.0], "models": [{"distribution": "gumbel", "method": "ml"}, {"distribution": "gev", "method": "ml"}]}, "stations": {"R\u00edo": {"id": "R\u00edo", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [533.3, 390.0, 686.0, 391.2, 598.4, 559.7, 443.6, 564.2, 522.6, 857.7, 466.3, 525.8], "periods": []}}}}',NULL);
INSERT INTO "job_documents" VALUES('f2c6d6b728214e568303a6995173f0d0','{"request": {"sites": [{"station_id": "00123"}, {"station_id": "R\u00edo"}], "method": "index_flood", "return_periods": [100.0], "interval": {"method": "none"}}, "stations": {"00123": {"id": "00123", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [498.7, 615.7, 817.4, 909.4, 448.2, 410.8, 506.9, 473.2, 524.3, 399.4, 447.4, 1089.9], "periods": []}}, "R\u00edo": {"id": "R\u00edo", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [533.3, 390.0, 686.0, 391.2, 598.4, 559.7, 443.6, 564.2, 522.6, 857.7, 466.3, 525.8], "periods": []}}}}',NULL);
CREATE TABLE job_parts (
	job_id VARCHAR(32) NOT NULL,
	number INTEGER NOT NULL,
	input TEXT,
	output TEXT,
	CONSTRAINT pk_job_parts PRIMARY KEY (job_id, number)
);
INSERT INTO "job_parts" VALUES('30027ecd08b14fd582c87e5b540ce1f3',0,NULL,'{"id":"own","fit":{"id":null,"station_id":null,"distribution":"gumbel","method":"ml","units":null,"quantiles":[{"return_period":100.0,"aep":0.01,"value":946.6534507006447,"standard_error":101.76582448253023,"lower":744.761634875056,"upper":1143.2748898705909}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"failed_replicates":0,"seed":0},"flows":[],"parameters":{"location":544.7402750360399,"scale":87.36959516990144},"parameter_standard_errors":{"location":27.110124465068846,"scale":19.77040243488549},"covariance":[[734.9588485115244,146.7347491584058],[146.7347491584058,390.8688124373261]],"derived":{"lambda":510.24717378027844,"theta":0.011445629318247053,"mean":595.1713740042122,"variance":12556.51563628657,"skew":1.1395470994046488},"log_likelihood":-72.52650558961555,"aic":149.0530111792311,"bic":150.0228244788071,"standard_error_of_fit":26.285386813174085,"convergence":{"converged":true,"optimizer":"newton","iterations":3,"starts":1,"gradient_norm":4.198833274404734e-7,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":787.0},"plotting_positions":[{"year":null,"value":787.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":733.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":681.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":657.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":619.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":613.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":603.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":519.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":508.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":493.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":473.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":447.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"seed":0},"at":null,"flows":[]},"record":null}}
{"id":"nowhere","error":{"code":"station_not_found","field":"request.sites.1.station_id","message":"There is no station with the id ''nowhere''. See /v1/stations."}}');
INSERT INTO "job_parts" VALUES('30027ecd08b14fd582c87e5b540ce1f3',1,'{"first":2,"sites":[{"station_id": "00123"},{"id": "last", "record": {"units": null, "observations": [741.3, 630.8, 452.0, 513.6, 731.4, 556.6, 542.8, 674.8, 471.8, 711.5, 570.1, 531.9]}}],"stations":[{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}]}',NULL);
INSERT INTO "job_parts" VALUES('b64e38e813fd4048b2988d404f9fb6c6',0,NULL,'{"unit":1420.0298453553155,"sums":{"systematic":{"fits":123,"errors":[-0.6413808073895755],"squared_errors":[0.20477438107718746],"intervals":[123],"covered":[118],"without_upper_limit":[0]},"binomial":{"fits":123,"errors":[-0.44055807296869187],"squared_errors":[0.19165740482772534],"intervals":[123],"covered":[117],"without_upper_limit":[0]},"censored":{"fits":123,"errors":[-0.43436681818168604],"squared_errors":[0.189923281440229],"intervals":[123],"covered":[116],"without_upper_limit":[0]},"largest":{"fits":123,"errors":[-0.47410183400638656],"squared_errors":[0.1975067119003062],"intervals":[123],"covered":[116],"without_upper_limit":[0]}}}');
INSERT INTO "job_parts" VALUES('b64e38e813fd4048b2988d404f9fb6c6',1,NULL,'{"unit":1420.0298453553155,"sums":{"systematic":{"fits":123,"errors":[-0.26598051575127246],"squared_errors":[0.18598504245691924],"intervals":[123],"covered":[118],"without_upper_limit":[0]},"binomial":{"fits":123,"errors":[-0.2380515498633569],"squared_errors":[0.16854993614471053],"intervals":[123],"covered":[116],"without_upper_limit":[0]},"censored":{"fits":123,"errors":[-0.27857973355718496],"squared_errors":[0.16321412626074652],"intervals":[123],"covered":[117],"without_upper_limit":[0]},"largest":{"fits":123,"errors":[-0.3731103977478544],"squared_errors":[0.17460996430145692],"intervals":[123],"covered":[117],"without_upper_limit":[0]}}}');
INSERT INTO "job_parts" VALUES('b64e38e813fd4048b2988d404f9fb6c6',2,'[2, 3]',NULL);
INSERT INTO "job_parts" VALUES('b64e38e813fd4048b2988d404f9fb6c6',3,'[3, 4]',NULL);
INSERT INTO "job_parts" VALUES('9460dba2d8204c46adcbaab6f0efc7e5',0,NULL,'{"id":"own","fit":{"id":null,"station_id":null,"distribution":"gumbel","method":"ml","units":null,"quantiles":[{"return_period":100.0,"aep":0.01,"value":946.6534507006447,"standard_error":101.76582448253023,"lower":744.761634875056,"upper":1143.2748898705909}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"failed_replicates":0,"seed":0},"flows":[],"parameters":{"location":544.7402750360399,"scale":87.36959516990144},"parameter_standard_errors":{"location":27.110124465068846,"scale":19.77040243488549},"covariance":[[734.9588485115244,146.7347491584058],[146.7347491584058,390.8688124373261]],"derived":{"lambda":510.24717378027844,"theta":0.011445629318247053,"mean":595.1713740042122,"variance":12556.51563628657,"skew":1.1395470994046488},"log_likelihood":-72.52650558961555,"aic":149.0530111792311,"bic":150.0228244788071,"standard_error_of_fit":26.285386813174085,"convergence":{"converged":true,"optimizer":"newton","iterations":3,"starts":1,"gradient_norm":4.198833274404734e-7,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":787.0},"plotting_positions":[{"year":null,"value":787.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":733.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":681.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":657.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":619.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":613.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":603.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":519.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":508.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":493.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":473.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":447.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"seed":0},"at":null,"flows":[]},"record":null}}
{"id":"nowhere","error":{"code":"station_not_found","field":"request.sites.1.station_id","message":"There is no station with the id ''nowhere''. See /v1/stations."}}');
INSERT INTO "job_parts" VALUES('9460dba2d8204c46adcbaab6f0efc7e5',1,'{"first":2,"sites":[{"station_id": "00123"},{"id": "last", "record": {"units": null, "observations": [741.3, 630.8, 452.0, 513.6, 731.4, 556.6, 542.8, 674.8, 471.8, 711.5, 570.1, 531.9]}}],"stations":[{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}]}',NULL);
INSERT INTO "job_parts" VALUES('58aa886884c148248f0453771d8b728e',0,'',NULL);
INSERT INTO "job_parts" VALUES('19a5e58b07734f628c8c4bb6e229965c',0,'',NULL);
INSERT INTO "job_parts" VALUES('f2c6d6b728214e568303a6995173f0d0',0,'',NULL);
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
INSERT INTO "jobs" VALUES(1,'30027ecd08b14fd582c87e5b540ce1f3','batch','running',2,1,1,1,'2026-12-21 10:45:27.302397','2026-12-21 10:45:27.347106',NULL,NULL);
INSERT INTO "jobs" VALUES(2,'b64e38e813fd4048b2988d404f9fb6c6','simulation','running',4,2,0,1,'2026-12-21 10:45:27.462220','2026-12-21 10:45:27.499953',NULL,NULL);
INSERT INTO "jobs" VALUES(3,'9460dba2d8204c46adcbaab6f0efc7e5','batch','running',2,1,1,1,'2026-12-21 10:45:27.681462','2026-12-21 10:45:27.707360',NULL,NULL);
INSERT INTO "jobs" VALUES(4,'58aa886884c148248f0453771d8b728e','fit','running',1,0,0,1,'2026-12-21 10:45:27.882311','2026-12-21 10:45:27.938680',NULL,NULL);
INSERT INTO "jobs" VALUES(5,'19a5e58b07734f628c8c4bb6e229965c','comparison','accepted',1,0,0,0,'2026-12-21 10:45:27.910502',NULL,NULL,NULL);
INSERT INTO "jobs" VALUES(6,'f2c6d6b728214e568303a6995173f0d0','regional_fit','accepted',1,0,0,0,'2026-12-21 10:45:27.921111',NULL,NULL,NULL);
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
INSERT INTO "operation_outputs" VALUES('30027ecd08b14fd582c87e5b540ce1f3',1,'step','true',NULL,NULL,1797849927338,1797849927442,'portable_json','riada',1797849927000);
INSERT INTO "operation_outputs" VALUES('b64e38e813fd4048b2988d404f9fb6c6',1,'step','true',NULL,NULL,1797849927491,1797849927573,'portable_json','riada',1797849927000);
INSERT INTO "operation_outputs" VALUES('b64e38e813fd4048b2988d404f9fb6c6',2,'step','true',NULL,NULL,1797849927577,1797849927622,'portable_json','riada',1797849927000);
INSERT INTO "operation_outputs" VALUES('9460dba2d8204c46adcbaab6f0efc7e5',1,'step','true',NULL,NULL,1797849927704,1797849927844,'portable_json','riada',1797849927000);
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
INSERT INTO "queues" VALUES('2FBBD19376F4747D8695A4C53718E4EE','jobs',NULL,4,NULL,NULL,1,0,0.25,1797849927000,1797849927091,'riada',NULL,NULL,NULL,NULL);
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
INSERT INTO "stations" VALUES('00123',NULL,NULL,NULL,NULL,'aececa5b7d582dcd471596577e7d2aba',NULL,'2026-12-21 10:45:27.277359','{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}');
INSERT INTO "stations" VALUES('Río',NULL,NULL,NULL,NULL,'e954a883761c65b21529f9969ea3532c',NULL,'2026-12-21 10:45:27.287414','{"id":"Río","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[533.3,390.0,686.0,391.2,598.4,559.7,443.6,564.2,522.6,857.7,466.3,525.8],"periods":[]}}');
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
INSERT INTO "workflow_input" VALUES('30027ecd08b14fd582c87e5b540ce1f3','{"namedArgs":{},"positionalArgs":["30027ecd08b14fd582c87e5b540ce1f3"]}',1797849927000);
INSERT INTO "workflow_input" VALUES('b64e38e813fd4048b2988d404f9fb6c6','{"namedArgs":{},"positionalArgs":["b64e38e813fd4048b2988d404f9fb6c6"]}',1797849927000);
INSERT INTO "workflow_input" VALUES('9460dba2d8204c46adcbaab6f0efc7e5','{"namedArgs":{},"positionalArgs":["9460dba2d8204c46adcbaab6f0efc7e5"]}',1797849927000);
INSERT INTO "workflow_input" VALUES('58aa886884c148248f0453771d8b728e','{"namedArgs":{},"positionalArgs":["58aa886884c148248f0453771d8b728e"]}',1797849927000);
INSERT INTO "workflow_input" VALUES('19a5e58b07734f628c8c4bb6e229965c','{"namedArgs":{},"positionalArgs":["19a5e58b07734f628c8c4bb6e229965c"]}',1797849927000);
INSERT INTO "workflow_input" VALUES('f2c6d6b728214e568303a6995173f0d0','{"namedArgs":{},"positionalArgs":["f2c6d6b728214e568303a6995173f0d0"]}',1797849927000);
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
INSERT INTO "workflow_status" VALUES('30027ecd08b14fd582c87e5b540ce1f3','PENDING','job',NULL,NULL,NULL,NULL,NULL,NULL,'host-15168-af55cdf1',1797849927000,1797849927000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797849927000,NULL,0,NULL,NULL,'3a294651-bafe-4e12-a724-08dfb624f081',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','1daaae98-0c3e-4b1f-88ec-7fe18eb76c40',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('b64e38e813fd4048b2988d404f9fb6c6','PENDING','job',NULL,NULL,NULL,NULL,NULL,NULL,'host-15168-af55cdf1',1797849927000,1797849927000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797849927000,NULL,0,NULL,NULL,'b9ee4b28-c391-4822-b9aa-c3ed6278f801',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','8704b203-e5e3-4e56-9a72-a221cc52dc36',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('9460dba2d8204c46adcbaab6f0efc7e5','PENDING','job',NULL,NULL,NULL,NULL,NULL,NULL,'host-15168-af55cdf1',1797849927000,1797849927000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797849927000,NULL,0,NULL,NULL,'543079af-6674-43e1-ab76-3d1de7f05d2a',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','8824949c-b849-4983-8cc8-74905899a6d8',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('58aa886884c148248f0453771d8b728e','PENDING','job',NULL,NULL,NULL,NULL,NULL,NULL,'host-15168-af55cdf1',1797849927000,1797849927000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797849927000,NULL,0,NULL,NULL,'afc8614e-2ee4-4249-a244-4820edf341bd',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','2b2b6abe-8f57-431b-8da2-a434d9b3449c',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('19a5e58b07734f628c8c4bb6e229965c','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797849927000,1797849927000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','c7ba51c5-e152-45fc-b79d-2b86e51a07c9',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('f2c6d6b728214e568303a6995173f0d0','ENQUEUED','job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797849927000,1797849927000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'riada','7e6fa02b-f3db-4266-8aca-c0198ce34227',NULL,NULL,NULL,NULL,NULL);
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
