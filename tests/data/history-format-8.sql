-- The history of history-format-4.sql, migrated to format 8.
PRAGMA application_id = 1396984141;
PRAGMA user_version = 8;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE runs (
  id INTEGER PRIMARY KEY,
  started_ms INTEGER NOT NULL,
  seen_ms INTEGER NOT NULL,     -- the daemon was watching at least until then
  reserved_id INTEGER NOT NULL, -- no event of this run has a higher id
  stopped INTEGER NOT NULL      -- 0 while running, and after a crash
);
INSERT INTO runs VALUES(1,1798219742980,1798219747689,13,1);
CREATE TABLE channels (
  key INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  name TEXT, pruned_ms INTEGER NOT NULL DEFAULT 0, rolled_ms INTEGER NOT NULL DEFAULT 0);
INSERT INTO channels VALUES(1,'cam1','cam1',0,1798219680000);
CREATE TABLE events (
  id INTEGER PRIMARY KEY,
  time_ms INTEGER NOT NULL,
  channel INTEGER REFERENCES channels,
  type TEXT NOT NULL,
  first_ms INTEGER NOT NULL,
  count INTEGER NOT NULL,
  between_polls INTEGER NOT NULL,
  previous_state TEXT, previous_format TEXT, detail TEXT,
  state TEXT, standard TEXT, level TEXT, fractional INTEGER, format TEXT, vpid INTEGER,
  command_id TEXT, command TEXT, actor TEXT, status TEXT
, fault TEXT, maintenance INTEGER NOT NULL DEFAULT 0, parameters TEXT, attribute TEXT, forced INTEGER, was TEXT, became TEXT, optional INTEGER NOT NULL DEFAULT 0, alarm_id INTEGER, alarm_type TEXT, severity TEXT, incident INTEGER, device TEXT, test_mode TEXT, cleared_because TEXT, concern TEXT);
INSERT INTO events VALUES(1,1798219742980,NULL,'daemon_started',1798219742980,1,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1798219743033,1,'state_changed',1798219743033,1,0,NULL,NULL,NULL,'locked','HD',NULL,0,'1080i50',2231705601,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(3,1798219743759,1,'channel_changed',1798219743759,1,0,NULL,NULL,'source = CAM 3',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'ops',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(4,1798219743887,1,'crc_errors',1798219743887,25,0,'locked',NULL,NULL,'locked','HD',NULL,0,'1080i50',2231705601,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(5,1798219745094,1,'lock_lost',1798219745094,1,0,'locked',NULL,NULL,'no_signal',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1798219745280,1,'alarm_raised',1798219745280,1,0,NULL,NULL,'the input is not locked',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,1,'signal_lost','critical',1,'rack1',NULL,NULL,NULL);
INSERT INTO events VALUES(7,1798219745484,1,'lock_acquired',1798219745484,1,0,'acquiring',NULL,NULL,'locked','HD',NULL,0,'1080i50',2231705601,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(8,1798219745680,1,'alarm_cleared',1798219745680,1,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,1,'signal_lost','critical',1,'rack1',NULL,'recovered',NULL);
INSERT INTO events VALUES(9,1798219746314,1,'lock_lost',1798219746314,1,0,'locked',NULL,NULL,'disabled',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(10,1798219746426,1,'lock_acquired',1798219746426,1,0,'acquiring',NULL,NULL,'locked','HD',NULL,0,'1080i50',2231705601,NULL,NULL,NULL,NULL,NULL,1,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(11,1798219746627,1,'command',1798219746627,1,0,NULL,NULL,'done; the input is locked again','locked','HD',NULL,0,'1080i50',2231705601,'1f3384bb0db65b8f','set_rx_rates','ops','succeeded',NULL,1,'rates=HD,12G',NULL,0,'rates=SD,HD,3G,6G,12G','rates=HD,12G',0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(12,1798219747132,1,'channel_changed',1798219747132,1,0,NULL,NULL,'protected = true',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,'ops',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(13,1798219747689,NULL,'daemon_stopped',1798219747689,1,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE spans ( -- time that no span covers was unobserved
  channel INTEGER NOT NULL REFERENCES channels,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER, -- NULL while it lasts
  merged INTEGER NOT NULL,
  state TEXT NOT NULL,
  standard TEXT, level TEXT, fractional INTEGER, format TEXT, vpid INTEGER
, maintenance INTEGER NOT NULL DEFAULT 0, optional INTEGER NOT NULL DEFAULT 0, outlasts INTEGER NOT NULL DEFAULT 0, test_mode TEXT, concern TEXT);
INSERT INTO spans VALUES(1,1798219743033,1798219745094,0,'locked','HD',NULL,0,'1080i50',2231705601,0,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219745094,1798219745404,0,'no_signal',NULL,NULL,NULL,NULL,NULL,0,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219745404,1798219745484,0,'acquiring','HD',NULL,0,NULL,NULL,0,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219745484,1798219746314,0,'locked','HD',NULL,0,'1080i50',2231705601,0,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219746314,1798219746344,0,'disabled',NULL,NULL,NULL,NULL,NULL,1,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219746344,1798219746426,0,'acquiring','HD',NULL,0,NULL,NULL,1,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219746426,1798219746634,0,'locked','HD',NULL,0,'1080i50',2231705601,1,0,0,NULL,NULL);
INSERT INTO spans VALUES(1,1798219746634,1798219747689,0,'locked','HD',NULL,0,'1080i50',2231705601,0,0,0,NULL,NULL);
CREATE TABLE errored_seconds (
  channel INTEGER NOT NULL REFERENCES channels,
  second INTEGER NOT NULL,
  first_ms INTEGER NOT NULL,
  crc INTEGER NOT NULL, edh INTEGER NOT NULL, lock_losses INTEGER NOT NULL, trs INTEGER NOT NULL DEFAULT 0, anc_checksum INTEGER NOT NULL DEFAULT 0, packets_lost INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (channel, second)
) WITHOUT ROWID;
INSERT INTO errored_seconds VALUES(1,1798219743,1798219743887,25,0,0,0,0,0);
INSERT INTO errored_seconds VALUES(1,1798219745,1798219745094,0,0,1,0,0,0);
CREATE TABLE commands (
  command_id TEXT PRIMARY KEY,
  channel INTEGER NOT NULL REFERENCES channels,
  created_ms INTEGER NOT NULL,
  finished_ms INTEGER,
  detail TEXT,
  command TEXT NOT NULL,
  actor TEXT,
  status TEXT NOT NULL
, parameters TEXT, attribute TEXT, forced INTEGER, was TEXT, became TEXT, sweep_result TEXT, sweep_confidence REAL);
INSERT INTO commands VALUES('1f3384bb0db65b8f',1,1798219746292,1798219746627,'done; the input is locked again','set_rx_rates','ops','succeeded','rates=HD,12G',NULL,0,'rates=SD,HD,3G,6G,12G','rates=HD,12G',NULL,NULL);
CREATE TABLE totals ( -- a count that has no row is 0
  channel INTEGER NOT NULL REFERENCES channels,
  name TEXT NOT NULL,
  count INTEGER NOT NULL,
  lower_bound INTEGER NOT NULL,
  PRIMARY KEY (channel, name)
) WITHOUT ROWID;
INSERT INTO totals VALUES(1,'a.crc',1,1);
INSERT INTO totals VALUES(1,'a.crc_y',1,1);
INSERT INTO totals VALUES(1,'crc',25,0);
INSERT INTO totals VALUES(1,'crc_while_acquiring',22,0);
INSERT INTO totals VALUES(1,'crc_y',1,1);
INSERT INTO totals VALUES(1,'errored_seconds',2,0);
INSERT INTO totals VALUES(1,'last_error_ms',1798219745094,0);
INSERT INTO totals VALUES(1,'lock_losses',1,1);
INSERT INTO totals VALUES(1,'maintenance_errors',7,0);
INSERT INTO totals VALUES(1,'maintenance_lock_losses',1,0);
CREATE TABLE notes ( -- commanded settings and attributes, and protection set over the API
  channel INTEGER NOT NULL REFERENCES channels,
  name TEXT NOT NULL,
  value TEXT,
  PRIMARY KEY (channel, name)
) WITHOUT ROWID;
INSERT INTO notes VALUES(1,'counts','crc=exact,edh=exact,lock_losses=lower_bound');
INSERT INTO notes VALUES(1,'protected','true');
INSERT INTO notes VALUES(1,'settings','rates=HD,12G');
CREATE TABLE trials ( -- of a sweep
  command_id TEXT NOT NULL REFERENCES commands,
  place INTEGER NOT NULL,
  round INTEGER NOT NULL,
  value INTEGER NOT NULL, errors INTEGER NOT NULL, ms INTEGER NOT NULL,
  lock_losses INTEGER NOT NULL, locked INTEGER NOT NULL,
  PRIMARY KEY (command_id, place)
) WITHOUT ROWID;
CREATE TABLE event_blocks ( -- when the events of 4,096 ids in a row happened
  block INTEGER PRIMARY KEY, -- id >> 12
  earliest_ms INTEGER NOT NULL,
  latest_ms INTEGER NOT NULL
);
INSERT INTO event_blocks VALUES(0,1798219742980,1798219747689);
CREATE TABLE rollups ( -- true from a channel's pruned_ms up to its rolled_ms
  channel INTEGER NOT NULL REFERENCES channels,
  period_s INTEGER NOT NULL, -- 60, 3600 or 86400; a steady period has no row
  start_ms INTEGER NOT NULL,
  -- how the period ended
  state TEXT, standard TEXT, level TEXT, fractional INTEGER, format TEXT, vpid INTEGER,
  maintenance INTEGER, optional INTEGER,
  unobserved_ms INTEGER, locked_ms INTEGER, acquiring_ms INTEGER, unknown_format_ms INTEGER,
  no_signal_ms INTEGER, unreachable_ms INTEGER, disabled_ms INTEGER, maintenance_ms INTEGER,
  idle_ms INTEGER, -- the part of no_signal_ms and acquiring_ms in which it was optional
  crc INTEGER, edh INTEGER, lock_losses INTEGER, trs INTEGER, anc_checksum INTEGER,
  errored_seconds INTEGER,
  g826_available INTEGER, g826_errored INTEGER, g826_severe INTEGER,
  g826_unavailable INTEGER, ends_unavailable INTEGER,
  crc_kilobits INTEGER, edh_kilobits INTEGER,
  outages INTEGER, longest_outage_ms INTEGER, opening_outage_ms INTEGER,
  closing_outage_ms INTEGER,
  formats TEXT, test_mode TEXT, packets_lost INTEGER, concern TEXT, unexpected_format_ms INTEGER NOT NULL DEFAULT 0, warning_ms INTEGER NOT NULL DEFAULT 0, -- name=milliseconds, split on spaces
  PRIMARY KEY (channel, period_s, start_ms)
) WITHOUT ROWID;
CREATE TABLE sources ( -- each label holds until the channel's next row
  id INTEGER PRIMARY KEY,
  channel INTEGER NOT NULL REFERENCES channels,
  since_ms INTEGER NOT NULL,
  source TEXT
);
INSERT INTO sources VALUES(1,1,1798219743759,'CAM 3');
CREATE TABLE alarms (
  id INTEGER PRIMARY KEY, incident INTEGER NOT NULL, type TEXT NOT NULL,
  severity TEXT NOT NULL, channel TEXT, device TEXT, cause TEXT, detail TEXT,
  began_ms INTEGER NOT NULL, raised_ms INTEGER NOT NULL, cleared_ms INTEGER,
  acknowledged_ms INTEGER, acknowledged_by TEXT, note TEXT
, cleared_because TEXT, source TEXT, rule TEXT, pair TEXT, ended_ms INTEGER);
INSERT INTO alarms VALUES(1,1,'signal_lost','critical','cam1','rack1',NULL,'the input is not locked',1798219745094,1798219745280,1798219745680,NULL,NULL,NULL,'recovered','CAM 3',NULL,NULL,NULL);
CREATE TABLE silences (
  id INTEGER PRIMARY KEY, channel TEXT, channel_group TEXT, from_ms INTEGER NOT NULL,
  until_ms INTEGER NOT NULL, actor TEXT, note TEXT
, planned INTEGER NOT NULL DEFAULT 0, entered_ms INTEGER);
CREATE TABLE measurements (
  channel INTEGER NOT NULL REFERENCES channels,
  period_s INTEGER NOT NULL, -- 60, 3600 or 86400
  start_ms INTEGER NOT NULL,
  name TEXT NOT NULL,
  unit TEXT NOT NULL,
  measured_ms INTEGER NOT NULL, -- the part of the period in which the value was known
  minimum REAL NOT NULL, mean REAL NOT NULL, maximum REAL NOT NULL,
  PRIMARY KEY (channel, period_s, start_ms, name, unit)
) WITHOUT ROWID;
CREATE TABLE cable_tests (
  id TEXT PRIMARY KEY, actor TEXT, transmitter TEXT NOT NULL, receiver TEXT NOT NULL,
  label TEXT, forced INTEGER NOT NULL, simulated INTEGER NOT NULL, proof TEXT NOT NULL,
  duration_ms INTEGER NOT NULL, started_ms INTEGER NOT NULL, finished_ms INTEGER,
  result TEXT NOT NULL, detail TEXT, format TEXT, standard TEXT,
  counted_ms INTEGER NOT NULL, errors INTEGER NOT NULL, lock_losses INTEGER NOT NULL,
  bits INTEGER NOT NULL, -- 0 where the count vouches for none
  restoration TEXT NOT NULL, restoration_detail TEXT,
  transmitter_before TEXT, receiver_before TEXT -- the settings to put back
);
CREATE INDEX events_by_channel ON events (channel);
CREATE INDEX events_by_type ON events (type);
CREATE INDEX spans_by_time ON spans (channel, start_ms);
CREATE INDEX open_spans ON spans (channel) WHERE end_ms IS NULL;
CREATE INDEX unfinished_commands ON commands (created_ms) WHERE finished_ms IS NULL;
CREATE INDEX events_by_channel_and_type ON events (channel, type);
CREATE INDEX events_by_incident ON events (incident) WHERE incident NOTNULL;
CREATE TRIGGER event_enters_block AFTER INSERT ON events BEGIN
  INSERT INTO event_blocks VALUES (new.id >> 12, new.time_ms, new.time_ms)
  ON CONFLICT DO UPDATE SET earliest_ms = min(earliest_ms, new.time_ms),
    latest_ms = max(latest_ms, new.time_ms);
END;
CREATE INDEX outlasting_spans ON spans (channel, coalesce(end_ms, 1e18)) WHERE outlasts;
CREATE INDEX sources_by_channel ON sources (channel);
CREATE INDEX commands_by_end ON commands (finished_ms);
CREATE INDEX alarms_by_incident ON alarms (incident);
CREATE INDEX alarms_by_time ON alarms (raised_ms);
CREATE INDEX open_alarms ON alarms (id) WHERE cleared_ms IS NULL OR acknowledged_ms IS NULL;
CREATE INDEX alarms_by_channel ON alarms (channel, coalesce(cleared_ms, 1e18))
  WHERE type != 'signal_lost';
COMMIT;
