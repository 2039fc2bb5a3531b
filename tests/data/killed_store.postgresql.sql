-- A PostgreSQL store as commit f1412f5 left it when killed in the middle of its jobs. Never
-- regenerate it: every later release must open it.
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA dbos;
CREATE FUNCTION dbos.enqueue_workflow(workflow_name text, queue_name text, positional_args json[] DEFAULT ARRAY[]::json[], named_args json DEFAULT '{}'::json, class_name text DEFAULT NULL::text, config_name text DEFAULT NULL::text, workflow_id text DEFAULT NULL::text, app_version text DEFAULT NULL::text, timeout_ms bigint DEFAULT NULL::bigint, deadline_epoch_ms bigint DEFAULT NULL::bigint, deduplication_id text DEFAULT NULL::text, priority integer DEFAULT NULL::integer, queue_partition_key text DEFAULT NULL::text, authenticated_user text DEFAULT NULL::text, authenticated_roles text DEFAULT NULL::text, delay_until_epoch_ms bigint DEFAULT NULL::bigint, application_name text DEFAULT NULL::text, object_name text DEFAULT NULL::text, object_id text DEFAULT NULL::text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_workflow_id TEXT;
    v_serialized_inputs TEXT;
    v_owner_xid TEXT;
    v_recovery_attempts INT4 := 0;
    v_priority INT4;
    v_status TEXT;
BEGIN
    -- Validate required parameters
    IF workflow_name IS NULL OR workflow_name = '' THEN
        RAISE EXCEPTION 'Workflow name cannot be null or empty';
    END IF;
    IF queue_name IS NULL OR queue_name = '' THEN
        RAISE EXCEPTION 'Queue name cannot be null or empty';
    END IF;
    IF named_args IS NOT NULL AND jsonb_typeof(named_args::jsonb) != 'object' THEN
        RAISE EXCEPTION 'Named args must be a JSON object';
    END IF;
    IF workflow_id IS NOT NULL AND workflow_id = '' THEN
        RAISE EXCEPTION 'Workflow ID cannot be an empty string if provided.';
    END IF;
    IF delay_until_epoch_ms IS NOT NULL AND delay_until_epoch_ms < 0 THEN
        RAISE EXCEPTION 'delay_until_epoch_ms must be >= 0';
    END IF;
    IF (object_name IS NULL) != (object_id IS NULL) THEN
        RAISE EXCEPTION 'object_name and object_id must be given together';
    END IF;
    IF object_name = '' OR object_id = '' THEN
        RAISE EXCEPTION 'object_name and object_id cannot be empty strings';
    END IF;
    IF object_name IS NOT NULL AND (class_name IS NOT NULL OR config_name IS NOT NULL) THEN
        RAISE EXCEPTION 'object_name and object_id cannot be combined with class_name or config_name';
    END IF;
    v_workflow_id := COALESCE(workflow_id, gen_random_uuid()::TEXT);
    v_owner_xid := gen_random_uuid()::TEXT;
    v_priority := COALESCE(priority, 0);
    v_serialized_inputs := json_build_object(
        'positionalArgs', positional_args,
        'namedArgs', named_args
    )::TEXT;
    v_status := CASE WHEN delay_until_epoch_ms IS NULL THEN 'ENQUEUED' ELSE 'DELAYED' END;
    INSERT INTO "dbos".workflow_status (
        workflow_uuid, status,
        name, class_name, config_name,
        queue_name, deduplication_id, priority, queue_partition_key,
        application_version,
        recovery_attempts,
        workflow_timeout_ms, workflow_deadline_epoch_ms,
        parent_workflow_id, owner_xid, serialization,
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    ) VALUES (
        v_workflow_id, v_status,
        workflow_name, class_name, config_name,
        queue_name, deduplication_id, v_priority, queue_partition_key,
        app_version,
        v_recovery_attempts,
        timeout_ms, deadline_epoch_ms,
        NULL, v_owner_xid, 'portable_json',
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    )
    ON CONFLICT (workflow_uuid)
    DO UPDATE SET
        updated_at = EXCLUDED.updated_at;
    INSERT INTO "dbos".workflow_input (
        workflow_uuid, inputs
    ) VALUES (
        v_workflow_id, v_serialized_inputs
    )
    ON CONFLICT (workflow_uuid) DO NOTHING;
    RETURN v_workflow_id;
EXCEPTION
    WHEN unique_violation THEN
        RAISE EXCEPTION 'DBOS queue duplicated'
            USING DETAIL = format('Workflow %s with queue %s and deduplication ID %s already exists', v_workflow_id, queue_name, deduplication_id),
                ERRCODE = 'unique_violation';
END;
$$;
CREATE FUNCTION dbos.notifications_function() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    payload text := NEW.destination_uuid || '::' || NEW.topic;
BEGIN
    PERFORM pg_notify('dbos_notifications_channel', payload);
    RETURN NEW;
END;
$$;
CREATE FUNCTION dbos.send_message(destination_id text, message json, topic text DEFAULT NULL::text, message_id text DEFAULT NULL::text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_topic TEXT := COALESCE(topic, '__null__topic__');
    v_message_id TEXT := COALESCE(message_id, gen_random_uuid()::TEXT);
BEGIN
    INSERT INTO "dbos".notifications (
        destination_uuid, topic, message, message_uuid, serialization
    ) VALUES (
        destination_id, v_topic, message, v_message_id, 'portable_json'
    )
    ON CONFLICT (message_uuid) DO NOTHING;
    UPDATE "dbos".workflow_status
    -- Status is tested in SET, not WHERE, so the planner cannot scan idx_workflow_status_suspended.
    SET delay_until_epoch_ms = CASE WHEN status = 'SUSPENDED' THEN 0 ELSE delay_until_epoch_ms END
    WHERE workflow_uuid = destination_id
        AND suspend_key = v_topic;
EXCEPTION
    WHEN foreign_key_violation THEN
        RAISE EXCEPTION 'DBOS non-existent workflow'
            USING DETAIL = format('Destination workflow %s does not exist', destination_id),
                ERRCODE = 'foreign_key_violation';
END;
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE dbos.application_versions (
    version_id text NOT NULL,
    version_name text NOT NULL,
    version_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text
);
CREATE TABLE dbos.dbos_migrations (
    version bigint NOT NULL
);
CREATE TABLE dbos.durable_object_state (
    application_name text NOT NULL,
    object_name text NOT NULL,
    object_id text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.event_dispatch_kv (
    service_name text NOT NULL,
    workflow_fn_name text NOT NULL,
    key text NOT NULL,
    value text,
    update_seq numeric(38,0),
    update_time numeric(38,15)
);
CREATE TABLE dbos.external_objects (
    object_key text NOT NULL,
    store_id text NOT NULL,
    workflow_uuid text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE dbos.notifications (
    message_uuid text DEFAULT gen_random_uuid() NOT NULL,
    destination_uuid text NOT NULL,
    topic text,
    message text NOT NULL,
    created_at_epoch_ms bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    serialization text,
    consumed boolean DEFAULT false NOT NULL,
    consumed_by_function_id integer
);
CREATE TABLE dbos.operation_outputs (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    function_name text DEFAULT ''::text NOT NULL,
    output text,
    error text,
    child_workflow_id text,
    started_at_epoch_ms bigint,
    completed_at_epoch_ms bigint,
    serialization text,
    application_name text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.queues (
    queue_id text DEFAULT (gen_random_uuid())::text NOT NULL,
    name text NOT NULL,
    concurrency integer,
    worker_concurrency integer,
    rate_limit_max integer,
    rate_limit_period_sec double precision,
    priority_enabled boolean DEFAULT false NOT NULL,
    partition_queue boolean DEFAULT false NOT NULL,
    polling_interval_sec double precision DEFAULT 1.0 NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text,
    partition_concurrency integer,
    partition_worker_concurrency integer,
    partition_rate_limit_max integer,
    partition_rate_limit_period_sec double precision
);
CREATE TABLE dbos.streams (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    "offset" integer NOT NULL,
    function_id integer DEFAULT 0 NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_events (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_events_history (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);
CREATE TABLE dbos.workflow_input (
    workflow_uuid text NOT NULL,
    inputs text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.workflow_output (
    workflow_uuid text NOT NULL,
    output text,
    error text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);
CREATE TABLE dbos.workflow_schedules (
    schedule_id text NOT NULL,
    schedule_name text NOT NULL,
    workflow_name text NOT NULL,
    workflow_class_name text,
    schedule text NOT NULL,
    status text DEFAULT 'ACTIVE'::text NOT NULL,
    context text NOT NULL,
    last_fired_at text,
    automatic_backfill boolean DEFAULT false NOT NULL,
    cron_timezone text,
    queue_name text,
    application_name text,
    object_name text,
    object_id text,
    queue_partition_key text
);
CREATE TABLE dbos.workflow_status (
    workflow_uuid text NOT NULL,
    status text,
    name text,
    authenticated_user text,
    assumed_role text,
    authenticated_roles text,
    request text,
    output text,
    error text,
    executor_id text,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    application_version text,
    application_id text,
    class_name character varying(255) DEFAULT NULL::character varying,
    config_name character varying(255) DEFAULT NULL::character varying,
    recovery_attempts bigint DEFAULT 0,
    queue_name text,
    workflow_timeout_ms bigint,
    workflow_deadline_epoch_ms bigint,
    inputs text,
    started_at_epoch_ms bigint,
    deduplication_id text,
    priority integer DEFAULT 0 NOT NULL,
    queue_partition_key text,
    forked_from text,
    owner_xid text,
    parent_workflow_id text,
    serialization text,
    delay_until_epoch_ms bigint,
    was_forked_from boolean DEFAULT false NOT NULL,
    rate_limited boolean DEFAULT false NOT NULL,
    completed_at bigint,
    attributes jsonb,
    schedule_name text,
    debounce_deadline_epoch_ms bigint,
    is_debounced boolean DEFAULT false NOT NULL,
    application_name text,
    creator_xid text,
    suspend_key text,
    archive_pending boolean,
    result_waiter_ids text[],
    object_name text,
    object_id text
);
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.fits (
    sequence bigint NOT NULL,
    id character varying(32) NOT NULL,
    station_id character varying(100),
    distribution character varying(32) NOT NULL,
    method character varying(32) NOT NULL,
    record_hash character varying(32) NOT NULL,
    created_at timestamp with time zone NOT NULL,
    requested_at timestamp with time zone NOT NULL,
    document text NOT NULL
);
CREATE SEQUENCE public.fits_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.fits_sequence_seq OWNED BY public.fits.sequence;
CREATE TABLE public.heartbeats (
    worker_id character varying(100) NOT NULL,
    expires double precision NOT NULL
);
CREATE TABLE public.job_documents (
    id character varying(32) NOT NULL,
    request text NOT NULL,
    result text
);
CREATE TABLE public.job_parts (
    job_id character varying(32) NOT NULL,
    number integer NOT NULL,
    input text,
    output text
);
CREATE TABLE public.jobs (
    sequence bigint NOT NULL,
    id character varying(32) NOT NULL,
    kind character varying(32) NOT NULL,
    status character varying(32) NOT NULL,
    part_count integer NOT NULL,
    parts_done integer NOT NULL,
    failed_sites integer NOT NULL,
    attempts integer NOT NULL,
    created_at timestamp with time zone NOT NULL,
    started_at timestamp with time zone,
    finished_at timestamp with time zone,
    error text
);
CREATE SEQUENCE public.jobs_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.jobs_sequence_seq OWNED BY public.jobs.sequence;
CREATE TABLE public.regional_fits (
    sequence bigint NOT NULL,
    id character varying(32) NOT NULL,
    method character varying(32) NOT NULL,
    site_count integer NOT NULL,
    created_at timestamp with time zone NOT NULL,
    document text NOT NULL
);
CREATE SEQUENCE public.regional_fits_sequence_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.regional_fits_sequence_seq OWNED BY public.regional_fits.sequence;
CREATE TABLE public.stations (
    id character varying(100) NOT NULL,
    name text,
    longitude double precision,
    latitude double precision,
    area_km2 double precision,
    record_hash character varying(32) NOT NULL,
    adopted_fit_id character varying(32),
    updated_at timestamp with time zone NOT NULL,
    document text NOT NULL
);
ALTER TABLE ONLY public.fits ALTER COLUMN sequence SET DEFAULT nextval('public.fits_sequence_seq'::regclass);
ALTER TABLE ONLY public.jobs ALTER COLUMN sequence SET DEFAULT nextval('public.jobs_sequence_seq'::regclass);
ALTER TABLE ONLY public.regional_fits ALTER COLUMN sequence SET DEFAULT nextval('public.regional_fits_sequence_seq'::regclass);
INSERT INTO dbos.application_versions VALUES ('6575887b-bbdf-4f2c-ba10-cb6c37052678', '1', 1797849943288, 1797849943288, 'riada');
INSERT INTO dbos.dbos_migrations VALUES (142);
INSERT INTO dbos.operation_outputs VALUES ('68a3467501044759a0f0db18f47f89b2', 1, 'step', 'true', NULL, NULL, 1797849943529, 1797849943659, 'portable_json', 'riada', 1797849943662);
INSERT INTO dbos.operation_outputs VALUES ('a0785362f7704e73ab50128b2bc2ec69', 1, 'step', 'true', NULL, NULL, 1797849943707, 1797849943761, 'portable_json', 'riada', 1797849943761);
INSERT INTO dbos.operation_outputs VALUES ('a0785362f7704e73ab50128b2bc2ec69', 2, 'step', 'true', NULL, NULL, 1797849943762, 1797849943809, 'portable_json', 'riada', 1797849943810);
INSERT INTO dbos.operation_outputs VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', 1, 'step', 'true', NULL, NULL, 1797849943883, 1797849945015, 'portable_json', 'riada', 1797849945015);
INSERT INTO dbos.queues VALUES ('765d2258-f3f2-4276-b37e-e6bdb31c47ef', 'jobs', NULL, 4, NULL, NULL, true, false, 0.25, 1797849943278, 1797849943277, 'riada', NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_input VALUES ('68a3467501044759a0f0db18f47f89b2', '{"namedArgs":{},"positionalArgs":["68a3467501044759a0f0db18f47f89b2"]}', 1797849943496);
INSERT INTO dbos.workflow_input VALUES ('a0785362f7704e73ab50128b2bc2ec69', '{"namedArgs":{},"positionalArgs":["a0785362f7704e73ab50128b2bc2ec69"]}', 1797849943689);
INSERT INTO dbos.workflow_input VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', '{"namedArgs":{},"positionalArgs":["376b84aa633f4a4aa614d8d2adb04c2a"]}', 1797849943839);
INSERT INTO dbos.workflow_input VALUES ('fcdf38020016411484acfbb6abc9af57', '{"namedArgs":{},"positionalArgs":["fcdf38020016411484acfbb6abc9af57"]}', 1797849945086);
INSERT INTO dbos.workflow_input VALUES ('797d43be5a054b9e98c0bf5e98804452', '{"namedArgs":{},"positionalArgs":["797d43be5a054b9e98c0bf5e98804452"]}', 1797849945135);
INSERT INTO dbos.workflow_input VALUES ('e5ba9cff7650423f98e29a9784d307bb', '{"namedArgs":{},"positionalArgs":["e5ba9cff7650423f98e29a9784d307bb"]}', 1797849945169);
INSERT INTO dbos.workflow_status VALUES ('68a3467501044759a0f0db18f47f89b2', 'PENDING', 'job', NULL, NULL, NULL, NULL, NULL, NULL, 'host-15285-5a597ea9', 1797849943494, 1797849943512, '1', NULL, NULL, NULL, 1, 'jobs', NULL, NULL, NULL, 1797849943512, NULL, 0, NULL, NULL, '6116ece9-27f3-48bc-850b-5156e9d654ce', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', '2b1f1d50-9118-4f3d-aced-fbcdb60060a5', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('a0785362f7704e73ab50128b2bc2ec69', 'PENDING', 'job', NULL, NULL, NULL, NULL, NULL, NULL, 'host-15285-5a597ea9', 1797849943689, 1797849943696, '1', NULL, NULL, NULL, 1, 'jobs', NULL, NULL, NULL, 1797849943696, NULL, 0, NULL, NULL, 'c2b60a3d-2d79-4018-b811-807eb4843fdf', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', '19493307-af32-4e2d-816c-cbfd4cba7f55', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', 'PENDING', 'job', NULL, NULL, NULL, NULL, NULL, NULL, 'host-15285-5a597ea9', 1797849943839, 1797849943858, '1', NULL, NULL, NULL, 1, 'jobs', NULL, NULL, NULL, 1797849943858, NULL, 0, NULL, NULL, '2efab570-abd9-48a3-9fbb-faad28aade0b', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', 'b9000b89-6e8b-489c-841a-d79aba2ee0e4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('fcdf38020016411484acfbb6abc9af57', 'PENDING', 'job', NULL, NULL, NULL, NULL, NULL, NULL, 'host-15285-5a597ea9', 1797849945086, 1797849945105, '1', NULL, NULL, NULL, 1, 'jobs', NULL, NULL, NULL, 1797849945105, NULL, 0, NULL, NULL, 'c19217fd-c52d-4043-b567-ed89bd0a03e4', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', '664aa72f-56c3-4745-9c75-c0401c7fab9d', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('797d43be5a054b9e98c0bf5e98804452', 'ENQUEUED', 'job', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797849945132, 1797849945132, '1', NULL, NULL, NULL, 0, 'jobs', NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', '058e09b6-31dc-47d6-8fe8-c4c014036854', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('e5ba9cff7650423f98e29a9784d307bb', 'ENQUEUED', 'job', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797849945168, 1797849945168, '1', NULL, NULL, NULL, 0, 'jobs', NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'riada', '4f59fe1c-f52e-4ec8-bb46-06527be492ed', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.alembic_version VALUES ('0002');
INSERT INTO public.heartbeats VALUES ('host-15285-5a597ea9', 1797849949.151805);
INSERT INTO public.job_documents VALUES ('68a3467501044759a0f0db18f47f89b2', '{"distribution":"gumbel","return_periods":[100.0],"interval":{"method":"bootstrap","replicates":13000}}', NULL);
INSERT INTO public.job_documents VALUES ('a0785362f7704e73ab50128b2bc2ec69', '{"distribution":"gumbel","parameters":{"location":500.0,"scale":200.0},"systematic_years":200,"historical_years":100,"threshold_return_period":50.0,"return_periods":[100.0],"replicates":400}', NULL);
INSERT INTO public.job_documents VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', '{"distribution":"gumbel","return_periods":[100.0],"interval":{"method":"bootstrap","replicates":13000}}', NULL);
INSERT INTO public.job_documents VALUES ('fcdf38020016411484acfbb6abc9af57', '{"request": {"station_id": "00123", "distribution": "gev", "return_periods": [100.0]}, "stations": {"00123": {"id": "00123", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [498.7, 615.7, 817.4, 909.4, 448.2, 410.8, 506.9, 473.2, 524.3, 399.4, 447.4, 1089.9], "periods": []}}}}', NULL);
INSERT INTO public.job_documents VALUES ('797d43be5a054b9e98c0bf5e98804452', '{"request": {"station_id": "R\u00edo", "return_periods": [100.0], "models": [{"distribution": "gumbel", "method": "ml"}, {"distribution": "gev", "method": "ml"}]}, "stations": {"R\u00edo": {"id": "R\u00edo", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [533.3, 390.0, 686.0, 391.2, 598.4, 559.7, 443.6, 564.2, 522.6, 857.7, 466.3, 525.8], "periods": []}}}}', NULL);
INSERT INTO public.job_documents VALUES ('e5ba9cff7650423f98e29a9784d307bb', '{"request": {"sites": [{"station_id": "00123"}, {"station_id": "R\u00edo"}], "method": "index_flood", "return_periods": [100.0], "interval": {"method": "none"}}, "stations": {"00123": {"id": "00123", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [498.7, 615.7, 817.4, 909.4, 448.2, 410.8, 506.9, 473.2, 524.3, 399.4, 447.4, 1089.9], "periods": []}}, "R\u00edo": {"id": "R\u00edo", "name": null, "longitude": null, "latitude": null, "area_km2": null, "descriptors": {}, "note": null, "record": {"units": "m3/s", "observations": [533.3, 390.0, 686.0, 391.2, 598.4, 559.7, 443.6, 564.2, 522.6, 857.7, 466.3, 525.8], "periods": []}}}}', NULL);
INSERT INTO public.job_parts VALUES ('68a3467501044759a0f0db18f47f89b2', 1, '{"first":2,"sites":[{"station_id": "00123"},{"id": "last", "record": {"units": null, "observations": [741.3, 630.8, 452.0, 513.6, 731.4, 556.6, 542.8, 674.8, 471.8, 711.5, 570.1, 531.9]}}],"stations":[{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}]}', NULL);
INSERT INTO public.job_parts VALUES ('68a3467501044759a0f0db18f47f89b2', 0, NULL, '{"id":"own","fit":{"id":null,"station_id":null,"distribution":"gumbel","method":"ml","units":null,"quantiles":[{"return_period":100.0,"aep":0.01,"value":946.6534507006447,"standard_error":101.76582448253023,"lower":744.761634875056,"upper":1143.2748898705909}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"failed_replicates":0,"seed":0},"flows":[],"parameters":{"location":544.7402750360399,"scale":87.36959516990144},"parameter_standard_errors":{"location":27.110124465068846,"scale":19.77040243488549},"covariance":[[734.9588485115244,146.7347491584058],[146.7347491584058,390.8688124373261]],"derived":{"lambda":510.24717378027844,"theta":0.011445629318247053,"mean":595.1713740042122,"variance":12556.51563628657,"skew":1.1395470994046488},"log_likelihood":-72.52650558961555,"aic":149.0530111792311,"bic":150.0228244788071,"standard_error_of_fit":26.285386813174085,"convergence":{"converged":true,"optimizer":"newton","iterations":3,"starts":1,"gradient_norm":4.198833274404734e-7,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":787.0},"plotting_positions":[{"year":null,"value":787.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":733.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":681.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":657.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":619.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":613.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":603.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":519.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":508.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":493.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":473.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":447.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"seed":0},"at":null,"flows":[]},"record":null}}
{"id":"nowhere","error":{"code":"station_not_found","field":"request.sites.1.station_id","message":"There is no station with the id ''nowhere''. See /v1/stations."}}');
INSERT INTO public.job_parts VALUES ('a0785362f7704e73ab50128b2bc2ec69', 2, '[2, 3]', NULL);
INSERT INTO public.job_parts VALUES ('a0785362f7704e73ab50128b2bc2ec69', 3, '[3, 4]', NULL);
INSERT INTO public.job_parts VALUES ('a0785362f7704e73ab50128b2bc2ec69', 0, NULL, '{"unit":1420.0298453553155,"sums":{"systematic":{"fits":123,"errors":[-0.6413808073895755],"squared_errors":[0.20477438107718746],"intervals":[123],"covered":[118],"without_upper_limit":[0]},"binomial":{"fits":123,"errors":[-0.44055807296869187],"squared_errors":[0.19165740482772534],"intervals":[123],"covered":[117],"without_upper_limit":[0]},"censored":{"fits":123,"errors":[-0.43436681818168604],"squared_errors":[0.189923281440229],"intervals":[123],"covered":[116],"without_upper_limit":[0]},"largest":{"fits":123,"errors":[-0.47410183400638656],"squared_errors":[0.1975067119003062],"intervals":[123],"covered":[116],"without_upper_limit":[0]}}}');
INSERT INTO public.job_parts VALUES ('a0785362f7704e73ab50128b2bc2ec69', 1, NULL, '{"unit":1420.0298453553155,"sums":{"systematic":{"fits":123,"errors":[-0.26598051575127246],"squared_errors":[0.18598504245691924],"intervals":[123],"covered":[118],"without_upper_limit":[0]},"binomial":{"fits":123,"errors":[-0.2380515498633569],"squared_errors":[0.16854993614471053],"intervals":[123],"covered":[116],"without_upper_limit":[0]},"censored":{"fits":123,"errors":[-0.27857973355718496],"squared_errors":[0.16321412626074652],"intervals":[123],"covered":[117],"without_upper_limit":[0]},"largest":{"fits":123,"errors":[-0.3731103977478544],"squared_errors":[0.17460996430145692],"intervals":[123],"covered":[117],"without_upper_limit":[0]}}}');
INSERT INTO public.job_parts VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', 1, '{"first":2,"sites":[{"station_id": "00123"},{"id": "last", "record": {"units": null, "observations": [741.3, 630.8, 452.0, 513.6, 731.4, 556.6, 542.8, 674.8, 471.8, 711.5, 570.1, 531.9]}}],"stations":[{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}]}', NULL);
INSERT INTO public.job_parts VALUES ('376b84aa633f4a4aa614d8d2adb04c2a', 0, NULL, '{"id":"own","fit":{"id":null,"station_id":null,"distribution":"gumbel","method":"ml","units":null,"quantiles":[{"return_period":100.0,"aep":0.01,"value":946.6534507006447,"standard_error":101.76582448253023,"lower":744.761634875056,"upper":1143.2748898705909}],"warnings":[{"code":"short_record","message":"The record covers 12 years, 12 of them with an exact flow. Rare floods and their limits are poorly known. Add history, or use a regional fit."}],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"failed_replicates":0,"seed":0},"flows":[],"parameters":{"location":544.7402750360399,"scale":87.36959516990144},"parameter_standard_errors":{"location":27.110124465068846,"scale":19.77040243488549},"covariance":[[734.9588485115244,146.7347491584058],[146.7347491584058,390.8688124373261]],"derived":{"lambda":510.24717378027844,"theta":0.011445629318247053,"mean":595.1713740042122,"variance":12556.51563628657,"skew":1.1395470994046488},"log_likelihood":-72.52650558961555,"aic":149.0530111792311,"bic":150.0228244788071,"standard_error_of_fit":26.285386813174085,"convergence":{"converged":true,"optimizer":"newton","iterations":3,"starts":1,"gradient_norm":4.198833274404734e-7,"hessian_definite":true,"parameters_at_bound":[]},"alternative_optima":[],"trend":null,"low_outliers":null,"skew":null,"record_summary":{"years":12,"systematic_years":12,"exact_floods":12,"zero_flows":0,"largest_flood":787.0},"plotting_positions":[{"year":null,"value":787.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.049180327868852465,"return_period":20.333333333333332,"aep_min":0.049180327868852465,"aep_max":0.049180327868852465},{"year":null,"value":733.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.13114754098360656,"return_period":7.625,"aep_min":0.13114754098360656,"aep_max":0.13114754098360656},{"year":null,"value":681.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.21311475409836067,"return_period":4.692307692307692,"aep_min":0.21311475409836067,"aep_max":0.21311475409836067},{"year":null,"value":657.0,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.2950819672131148,"return_period":3.3888888888888884,"aep_min":0.2950819672131148,"aep_max":0.2950819672131148},{"year":null,"value":619.3,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.3770491803278689,"return_period":2.652173913043478,"aep_min":0.3770491803278689,"aep_max":0.3770491803278689},{"year":null,"value":613.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.459016393442623,"return_period":2.1785714285714284,"aep_min":0.459016393442623,"aep_max":0.459016393442623},{"year":null,"value":603.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.5409836065573771,"return_period":1.8484848484848484,"aep_min":0.5409836065573771,"aep_max":0.5409836065573771},{"year":null,"value":519.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.6229508196721312,"return_period":1.6052631578947367,"aep_min":0.6229508196721312,"aep_max":0.6229508196721312},{"year":null,"value":508.7,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7049180327868853,"return_period":1.4186046511627908,"aep_min":0.7049180327868853,"aep_max":0.7049180327868853},{"year":null,"value":493.1,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.7868852459016393,"return_period":1.2708333333333333,"aep_min":0.7868852459016393,"aep_max":0.7868852459016393},{"year":null,"value":473.5,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.8688524590163935,"return_period":1.150943396226415,"aep_min":0.8688524590163935,"aep_max":0.8688524590163935},{"year":null,"value":447.9,"lower":null,"upper":null,"count":1,"historical":false,"aep":0.9508196721311476,"return_period":1.0517241379310345,"aep_min":0.9508196721311476,"aep_max":0.9508196721311476}],"engine_version":"1","request":{"distribution":"gumbel","method":"ml","parameters":null,"start":null,"optimizer":"newton","upper_limit":null,"lower_limit":0.0,"covariates":null,"low_outliers":null,"regional_skew":null,"return_periods":[100.0],"interval":{"method":"bootstrap","level":0.95,"replicates":13000,"seed":0},"at":null,"flows":[]},"record":null}}
{"id":"nowhere","error":{"code":"station_not_found","field":"request.sites.1.station_id","message":"There is no station with the id ''nowhere''. See /v1/stations."}}');
INSERT INTO public.job_parts VALUES ('fcdf38020016411484acfbb6abc9af57', 0, '', NULL);
INSERT INTO public.job_parts VALUES ('797d43be5a054b9e98c0bf5e98804452', 0, '', NULL);
INSERT INTO public.job_parts VALUES ('e5ba9cff7650423f98e29a9784d307bb', 0, '', NULL);
INSERT INTO public.jobs VALUES (1, '68a3467501044759a0f0db18f47f89b2', 'batch', 'running', 2, 1, 1, 1, '2026-12-21 10:45:43.481789+00', '2026-12-21 10:45:43.54137+00', NULL, NULL);
INSERT INTO public.jobs VALUES (2, 'a0785362f7704e73ab50128b2bc2ec69', 'simulation', 'running', 4, 2, 0, 1, '2026-12-21 10:45:43.687603+00', '2026-12-21 10:45:43.723676+00', NULL, NULL);
INSERT INTO public.jobs VALUES (3, '376b84aa633f4a4aa614d8d2adb04c2a', 'batch', 'running', 2, 1, 1, 1, '2026-12-21 10:45:43.836247+00', '2026-12-21 10:45:43.893093+00', NULL, NULL);
INSERT INTO public.jobs VALUES (5, '797d43be5a054b9e98c0bf5e98804452', 'comparison', 'accepted', 1, 0, 0, 0, '2026-12-21 10:45:45.127705+00', NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (6, 'e5ba9cff7650423f98e29a9784d307bb', 'regional_fit', 'accepted', 1, 0, 0, 0, '2026-12-21 10:45:45.162203+00', NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (4, 'fcdf38020016411484acfbb6abc9af57', 'fit', 'running', 1, 0, 0, 1, '2026-12-21 10:45:45.078063+00', '2026-12-21 10:45:45.160216+00', NULL, NULL);
INSERT INTO public.stations VALUES ('00123', NULL, NULL, NULL, NULL, 'aececa5b7d582dcd471596577e7d2aba', NULL, '2026-12-21 10:45:43.44808+00', '{"id":"00123","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[498.7,615.7,817.4,909.4,448.2,410.8,506.9,473.2,524.3,399.4,447.4,1089.9],"periods":[]}}');
INSERT INTO public.stations VALUES ('Río', NULL, NULL, NULL, NULL, 'e954a883761c65b21529f9969ea3532c', NULL, '2026-12-21 10:45:43.45994+00', '{"id":"Río","name":null,"longitude":null,"latitude":null,"area_km2":null,"descriptors":{},"note":null,"record":{"units":"m3/s","observations":[533.3,390.0,686.0,391.2,598.4,559.7,443.6,564.2,522.6,857.7,466.3,525.8],"periods":[]}}');
SELECT pg_catalog.setval('public.fits_sequence_seq', 1, false);
SELECT pg_catalog.setval('public.jobs_sequence_seq', 6, true);
SELECT pg_catalog.setval('public.regional_fits_sequence_seq', 1, false);
ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_pkey PRIMARY KEY (version_id);
ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_version_name_key UNIQUE (version_name);
ALTER TABLE ONLY dbos.dbos_migrations
    ADD CONSTRAINT dbos_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY dbos.durable_object_state
    ADD CONSTRAINT durable_object_state_pkey PRIMARY KEY (application_name, object_name, object_id, key);
ALTER TABLE ONLY dbos.event_dispatch_kv
    ADD CONSTRAINT event_dispatch_kv_pkey PRIMARY KEY (service_name, workflow_fn_name, key);
ALTER TABLE ONLY dbos.external_objects
    ADD CONSTRAINT external_objects_pkey PRIMARY KEY (store_id, object_key);
ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_pkey PRIMARY KEY (message_uuid);
ALTER TABLE ONLY dbos.operation_outputs
    ADD CONSTRAINT operation_outputs_pkey PRIMARY KEY (workflow_uuid, function_id);
ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_name_key UNIQUE (name);
ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (queue_id);
ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_pkey PRIMARY KEY (workflow_uuid, key, "offset");
ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_pkey PRIMARY KEY (workflow_uuid, function_id, key);
ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_pkey PRIMARY KEY (workflow_uuid, key);
ALTER TABLE ONLY dbos.workflow_input
    ADD CONSTRAINT workflow_input_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY dbos.workflow_output
    ADD CONSTRAINT workflow_output_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_pkey PRIMARY KEY (schedule_id);
ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_schedule_name_key UNIQUE (schedule_name);
ALTER TABLE ONLY dbos.workflow_status
    ADD CONSTRAINT workflow_status_pkey PRIMARY KEY (workflow_uuid);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.fits
    ADD CONSTRAINT pk_fits PRIMARY KEY (sequence);
ALTER TABLE ONLY public.heartbeats
    ADD CONSTRAINT pk_heartbeats PRIMARY KEY (worker_id);
ALTER TABLE ONLY public.job_documents
    ADD CONSTRAINT pk_job_documents PRIMARY KEY (id);
ALTER TABLE ONLY public.job_parts
    ADD CONSTRAINT pk_job_parts PRIMARY KEY (job_id, number);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (sequence);
ALTER TABLE ONLY public.regional_fits
    ADD CONSTRAINT pk_regional_fits PRIMARY KEY (sequence);
ALTER TABLE ONLY public.stations
    ADD CONSTRAINT pk_stations PRIMARY KEY (id);
ALTER TABLE ONLY public.fits
    ADD CONSTRAINT uq_fits_id UNIQUE (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT uq_jobs_id UNIQUE (id);
ALTER TABLE ONLY public.regional_fits
    ADD CONSTRAINT uq_regional_fits_id UNIQUE (id);
CREATE INDEX idx_application_versions_owner_timestamp ON dbos.application_versions USING btree (application_name, version_timestamp DESC);
CREATE INDEX idx_application_versions_timestamp ON dbos.application_versions USING btree (version_timestamp DESC);
CREATE INDEX idx_external_objects_store_created_at ON dbos.external_objects USING btree (store_id, created_at);
CREATE INDEX idx_operation_outputs_completed_at_function_name_v2 ON dbos.operation_outputs USING btree (completed_at_epoch_ms, function_name) INCLUDE (application_name);
CREATE INDEX idx_operation_outputs_retention ON dbos.operation_outputs USING btree (retention_timestamp);
CREATE INDEX idx_workflow_input_retention ON dbos.workflow_input USING btree (retention_timestamp);
CREATE INDEX idx_workflow_output_retention ON dbos.workflow_output USING btree (retention_timestamp);
CREATE INDEX idx_workflow_status_archive_pending ON dbos.workflow_status USING btree (application_name, completed_at, workflow_uuid) WHERE (archive_pending IS TRUE);
CREATE INDEX idx_workflow_status_attributes ON dbos.workflow_status USING gin (attributes) WHERE (attributes IS NOT NULL);
CREATE INDEX idx_workflow_status_completed_at ON dbos.workflow_status USING btree (completed_at) WHERE (completed_at IS NOT NULL);
CREATE INDEX idx_workflow_status_deadline_v2 ON dbos.workflow_status USING btree (workflow_deadline_epoch_ms) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text, 'DELAYED'::text, 'SUSPENDED'::text])) AND (workflow_deadline_epoch_ms IS NOT NULL));
CREATE INDEX idx_workflow_status_delayed ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'DELAYED'::text);
CREATE INDEX idx_workflow_status_failed ON dbos.workflow_status USING btree (status, created_at) WHERE (status = ANY (ARRAY['ERROR'::text, 'CANCELLED'::text, 'MAX_RECOVERY_ATTEMPTS_EXCEEDED'::text]));
CREATE INDEX idx_workflow_status_forked_from ON dbos.workflow_status USING btree (forked_from) WHERE (forked_from IS NOT NULL);
CREATE INDEX idx_workflow_status_in_flight_v2 ON dbos.workflow_status USING btree (queue_name, status, priority, created_at) INCLUDE (application_name) WHERE (status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text]));
CREATE INDEX idx_workflow_status_object ON dbos.workflow_status USING btree (object_name, created_at) INCLUDE (application_name) WHERE (object_name IS NOT NULL);
CREATE INDEX idx_workflow_status_object_id ON dbos.workflow_status USING btree (object_id, created_at) INCLUDE (application_name) WHERE (object_id IS NOT NULL);
CREATE INDEX idx_workflow_status_parent_workflow_id ON dbos.workflow_status USING btree (parent_workflow_id) WHERE (parent_workflow_id IS NOT NULL);
CREATE INDEX idx_workflow_status_partition_dequeue_v3 ON dbos.workflow_status USING btree (queue_name, status, queue_partition_key, priority, created_at, workflow_uuid) INCLUDE (application_name) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text])) AND (queue_partition_key IS NOT NULL));
CREATE INDEX idx_workflow_status_pending ON dbos.workflow_status USING btree (created_at) WHERE (status = 'PENDING'::text);
CREATE INDEX idx_workflow_status_rate_limited ON dbos.workflow_status USING btree (queue_name, started_at_epoch_ms) WHERE (rate_limited = true);
CREATE INDEX idx_workflow_status_schedule_name ON dbos.workflow_status USING btree (schedule_name) WHERE (schedule_name IS NOT NULL);
CREATE INDEX idx_workflow_status_started_at ON dbos.workflow_status USING btree (started_at_epoch_ms) WHERE (started_at_epoch_ms IS NOT NULL);
CREATE INDEX idx_workflow_status_suspended ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'SUSPENDED'::text);
CREATE INDEX idx_workflow_topic ON dbos.notifications USING btree (destination_uuid, topic);
CREATE UNIQUE INDEX uq_application_versions_owner_version ON dbos.application_versions USING btree (application_name, version_name) WHERE (application_name IS NOT NULL);
CREATE UNIQUE INDEX uq_application_versions_unclaimed_version ON dbos.application_versions USING btree (version_name) WHERE (application_name IS NULL);
CREATE UNIQUE INDEX uq_workflow_status_dedup_id ON dbos.workflow_status USING btree (queue_name, deduplication_id) WHERE (deduplication_id IS NOT NULL);
CREATE INDEX workflow_status_created_at_index ON dbos.workflow_status USING btree (created_at);
CREATE INDEX ix_fits_station_id ON public.fits USING btree (station_id);
CREATE INDEX ix_jobs_status ON public.jobs USING btree (status);
CREATE TRIGGER dbos_notifications_trigger AFTER INSERT ON dbos.notifications FOR EACH ROW EXECUTE FUNCTION dbos.notifications_function();
ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_destination_uuid_fkey FOREIGN KEY (destination_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;
