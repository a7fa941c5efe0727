PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE migrations (version BIGINT PRIMARY KEY);
INSERT INTO migrations VALUES(1);
CREATE TABLE projects (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    settings TEXT NOT NULL
);
INSERT INTO projects VALUES(1,'shop','Shop','{"allowed_origins":[],"script_origins":[],"ignore_patterns":[],"scrub_patterns":[],"keep_noise":[],"user_link":null,"repository":null}');
CREATE TABLE project_keys (
    project BIGINT NOT NULL,
    key TEXT NOT NULL,
    created BIGINT NOT NULL,
    PRIMARY KEY (project, key)
);
INSERT INTO project_keys VALUES(1,'5394a631cc1dd0a7c5a37ac60b9adca4',1797624700046);
CREATE TABLE accounts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    email TEXT UNIQUE,
    name TEXT NOT NULL,
    password TEXT,
    owner BIGINT NOT NULL
);
INSERT INTO accounts VALUES(1,NULL,'Owner',NULL,1);
CREATE TABLE members (
    project BIGINT NOT NULL,
    account BIGINT NOT NULL,
    role TEXT NOT NULL,
    PRIMARY KEY (project, account)
);
CREATE TABLE passes (
    hash BLOB PRIMARY KEY,
    kind TEXT NOT NULL,
    account BIGINT,
    project BIGINT,
    role TEXT,
    expires BIGINT NOT NULL
);
CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    hash BLOB NOT NULL UNIQUE,
    name TEXT NOT NULL,
    scopes TEXT NOT NULL,
    created BIGINT NOT NULL
);
INSERT INTO tokens VALUES(1,1,X'6c56fdc369973cc19b3fcc63e03f44af9fda8eb78cca503016230bffee58b36b','test','["read"]',1797624700187);
CREATE TABLE salts (day BIGINT PRIMARY KEY, salt BLOB NOT NULL);
CREATE TABLE groups (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    merged_into BIGINT,
    status TEXT NOT NULL DEFAULT 'open',
    count BIGINT NOT NULL DEFAULT 0,
    first_seen BIGINT,
    last_seen BIGINT,
    regressed BIGINT NOT NULL DEFAULT 0,
    regressed_in TEXT,
    decided BIGINT NOT NULL DEFAULT 0,
    resolved_in TEXT,
    resolved_after BIGINT NOT NULL DEFAULT 0,
    -- The newest release that had the bug, unless a person named the release of the fix.
    resolved_over TEXT,
    snooze_until BIGINT,
    snooze_count BIGINT,
    assignee BIGINT,
    vital_at BIGINT NOT NULL DEFAULT 0,
    spiked_at BIGINT NOT NULL DEFAULT 0,
    title TEXT NOT NULL DEFAULT '',
    culprit TEXT NOT NULL DEFAULT '',
    reason TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (project, id)
) WITHOUT ROWID;
INSERT INTO "groups" VALUES(1,1,NULL,'open',9,1797624700126,1797624700126,0,NULL,0,NULL,0,NULL,NULL,NULL,NULL,0,0,'TypeError: Cannot read properties of undefined (reading ''amount'')','basketTotal (src/totals.js)','The same error is thrown by the same function of the original source, as its source map shows.');
INSERT INTO "groups" VALUES(1,2,NULL,'open',4,1797624700159,1797624700159,0,NULL,1797624700169,NULL,0,NULL,NULL,NULL,NULL,0,0,'Error: cart broke','cartHandler (cart.js)','The admin token merged these reports into one group.');
INSERT INTO "groups" VALUES(1,3,2,'open',0,NULL,NULL,0,NULL,0,NULL,0,NULL,NULL,NULL,NULL,0,0,'Error: login broke','loginHandler (login.js)','The same error is thrown by a function of the same name in the same file.');
INSERT INTO "groups" VALUES(1,4,NULL,'resolved',1,1797624700159,1797624700159,0,NULL,1797624700173,'1.1',0,'',NULL,NULL,NULL,0,0,'Error: menu broke','menuHandler (menu.js)','The same error is thrown by a function of the same name in the same file.');
INSERT INTO "groups" VALUES(1,5,NULL,'open',0,NULL,NULL,0,NULL,0,NULL,0,NULL,NULL,NULL,NULL,0,0,'Error: pending broke','pendingHandler (pending.js)','The same error is thrown by a function of the same name in the same file.');
CREATE TABLE activity (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    group_id BIGINT NOT NULL,
    time BIGINT NOT NULL,
    author TEXT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    UNIQUE (project, group_id, id)
);
INSERT INTO activity VALUES(1,1,2,1797624700170,'The admin token','change','merged #3 into this group');
INSERT INTO activity VALUES(2,1,4,1797624700173,'The admin token','change','resolved this in 1.1');
INSERT INTO activity VALUES(3,1,1,1797624700176,'The admin token','comment','Seen.');
CREATE TABLE variants (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    group_id BIGINT NOT NULL DEFAULT 0,
    pinned BIGINT NOT NULL DEFAULT 0,
    release TEXT NOT NULL DEFAULT '',
    count BIGINT NOT NULL DEFAULT 0,
    first_seen BIGINT,
    last_seen BIGINT,
    PRIMARY KEY (project, id)
) WITHOUT ROWID;
INSERT INTO variants VALUES(1,-6889674115360161718,4,0,'',1,1797624700159,1797624700159);
INSERT INTO variants VALUES(1,-5101333585922082985,1,0,'1.0',9,1797624700126,1797624700126);
INSERT INTO variants VALUES(1,-1188486890489538049,5,0,'',0,NULL,NULL);
INSERT INTO variants VALUES(1,4239399612288061105,2,1,'',1,1797624700159,1797624700159);
INSERT INTO variants VALUES(1,8691373999075482483,2,1,'1.1',3,1797624700159,1797624700159);
CREATE TABLE variant_details (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    created BIGINT NOT NULL,
    identity TEXT NOT NULL,
    fault TEXT NOT NULL,
    PRIMARY KEY (project, id)
);
INSERT INTO variant_details VALUES(1,-5101333585922082985,1797624700154,'{"version":1,"fingerprint":"644d0662ba17c5b94a752c282aec2688fd80cfdd604751614466bbbef6eacf4e","evidence":"map","culprit":"basketTotal (src/totals.js)","scope":350791821,"wording":{"source":"operator","family":1832310228,"subject":2107452340},"engine":"v8","release":1767776997,"sites":[{"b":4066850792,"l":1,"c":383,"f":3951560172,"a":733708281,"n":3717866033,"s":3558918131,"p":1987629059,"e":3330973636}],"domain":1655194554,"leaf":3951560172}','{"error":{"type":"TypeError","message":"Cannot read properties of undefined (reading ''amount'')","stack":"TypeError: Cannot read properties of undefined (reading ''amount'')\n    at t (https://shop.example/app.js:1:383)"},"release":"1.0"}');
INSERT INTO variant_details VALUES(1,8691373999075482483,1797624700162,'{"version":1,"fingerprint":"5659b53ca6fbd9b2a866f370bedfeb7802a813a92fc50fd444ab98e59bf974e1","evidence":"text","culprit":"cartHandler (cart.js)","scope":2232362018,"wording":{"source":"program","family":535268557,"words":[59613,8343]},"engine":"v8","release":4180203732,"sites":[{"b":61804268,"l":10,"c":5,"f":1143042209,"a":3331242031,"n":3331242031}],"domain":1655194554,"leaf":1143042209}','{"error":{"type":"Error","message":"cart broke","stack":"Error: cart broke\n    at cartHandler (https://shop.example/cart.js:10:5)"},"release":"1.1"}');
INSERT INTO variant_details VALUES(1,4239399612288061105,1797624700162,'{"version":1,"fingerprint":"0367b96438239a3bc1f0ab9575d0c7575197da3cd5e3e184efc4c1513178f6ba","evidence":"text","culprit":"loginHandler (login.js)","scope":2232362018,"wording":{"source":"program","family":1375511385,"words":[53184,8343]},"engine":"v8","sites":[{"b":1156935703,"l":10,"c":5,"d":true,"f":656214289,"a":3130632252,"n":3130632252}],"domain":1655194554,"leaf":656214289}','{"error":{"type":"Error","message":"login broke","stack":"Error: login broke\n    at loginHandler (https://shop.example/login.js:10:5)"}}');
INSERT INTO variant_details VALUES(1,-6889674115360161718,1797624700162,'{"version":1,"fingerprint":"8e407cd40da4d632ddd5619fc752233edfda2d90e4a9ea30cc8db7389003e9ca","evidence":"text","culprit":"menuHandler (menu.js)","scope":2232362018,"wording":{"source":"program","family":1182195428,"words":[18686,8343]},"engine":"v8","sites":[{"b":3093555612,"l":10,"c":5,"d":true,"f":1551216885,"a":797814037,"n":797814037}],"domain":1655194554,"leaf":1551216885}','{"error":{"type":"Error","message":"menu broke","stack":"Error: menu broke\n    at menuHandler (https://shop.example/menu.js:10:5)"}}');
INSERT INTO variant_details VALUES(1,-1188486890489538049,1797624700248,'{"version":1,"fingerprint":"af8da9d6bf0497740326355414d241946a784b83ac2fc7651c1b5bef0372e9f9","evidence":"text","culprit":"pendingHandler (pending.js)","scope":2232362018,"wording":{"source":"program","family":1452065076,"words":[23745,8343]},"engine":"v8","sites":[{"b":943349339,"l":10,"c":5,"d":true,"f":3930940075,"a":1018045656,"n":1018045656}],"domain":1655194554,"leaf":3930940075}','{"error":{"type":"Error","message":"pending broke","stack":"Error: pending broke\n    at pendingHandler (https://shop.example/pending.js:10:5)"}}');
CREATE TABLE variant_links (
    project BIGINT NOT NULL,
    link BIGINT NOT NULL,
    created BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    PRIMARY KEY (project, link, created, variant)
) WITHOUT ROWID;
INSERT INTO variant_links VALUES(1,-8359065154427903888,1797624700248,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-8220470039399261382,1797624700248,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-7090419588654462734,1797624700248,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-6413874375914991226,1797624700162,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-6013872774148583700,1797624700162,4239399612288061105);
INSERT INTO variant_links VALUES(1,-5970359973190503537,1797624700162,4239399612288061105);
INSERT INTO variant_links VALUES(1,-5947955455435515593,1797624700154,-5101333585922082985);
INSERT INTO variant_links VALUES(1,-4509419723222571673,1797624700248,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-3774987963669626041,1797624700162,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-1459796366691948559,1797624700162,8691373999075482483);
INSERT INTO variant_links VALUES(1,-1144123896596633725,1797624700162,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-437802083641833668,1797624700162,-6889674115360161718);
INSERT INTO variant_links VALUES(1,2690497114334238842,1797624700162,4239399612288061105);
INSERT INTO variant_links VALUES(1,4389502749685720857,1797624700154,-5101333585922082985);
INSERT INTO variant_links VALUES(1,5321161624230470570,1797624700162,8691373999075482483);
INSERT INTO variant_links VALUES(1,5648219898490051757,1797624700154,-5101333585922082985);
INSERT INTO variant_links VALUES(1,7310909214522586683,1797624700162,8691373999075482483);
INSERT INTO variant_links VALUES(1,7646249162381117285,1797624700162,8691373999075482483);
INSERT INTO variant_links VALUES(1,8583552296451827100,1797624700162,4239399612288061105);
INSERT INTO variant_links VALUES(1,8642377297193569026,1797624700154,-5101333585922082985);
INSERT INTO variant_links VALUES(1,9149215562681196276,1797624700154,-5101333585922082985);
CREATE TABLE variant_needs (
    project BIGINT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    variant BIGINT NOT NULL,
    PRIMARY KEY (project, kind, name, variant)
) WITHOUT ROWID;
INSERT INTO variant_needs VALUES(1,'file','app.js',-5101333585922082985);
INSERT INTO variant_needs VALUES(1,'file','cart.js',8691373999075482483);
INSERT INTO variant_needs VALUES(1,'file','login.js',4239399612288061105);
INSERT INTO variant_needs VALUES(1,'file','menu.js',-6889674115360161718);
INSERT INTO variant_needs VALUES(1,'file','pending.js',-1188486890489538049);
INSERT INTO variant_needs VALUES(1,'origin','https://shop.example',-6889674115360161718);
INSERT INTO variant_needs VALUES(1,'origin','https://shop.example',-5101333585922082985);
INSERT INTO variant_needs VALUES(1,'origin','https://shop.example',-1188486890489538049);
INSERT INTO variant_needs VALUES(1,'origin','https://shop.example',4239399612288061105);
INSERT INTO variant_needs VALUES(1,'origin','https://shop.example',8691373999075482483);
CREATE TABLE stale_variants (
    project BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    marks BIGINT NOT NULL DEFAULT 1,
    PRIMARY KEY (project, variant)
) WITHOUT ROWID;
INSERT INTO stale_variants VALUES(1,-1188486890489538049,1);
CREATE TABLE novelty (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    new_variants BIGINT NOT NULL,
    new_groups BIGINT NOT NULL,
    PRIMARY KEY (project, day)
);
INSERT INTO novelty VALUES(1,20805,5,5);
CREATE TABLE batches (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    payload BLOB NOT NULL,
    UNIQUE (project, id)
);
INSERT INTO batches VALUES(1,1,X'28b52ffd605f006d070026d1362970b54d077ce8f4ffffa0142c1379abbddb8d70ad35f9e515062004827c7c08fb6e62a9e926fecf7a222b002b002d00e7f7e84b7ae820e44bfa7ea26dae168945511881c48261308b9e21d6570c7db7c835aede11b2e6fac52e059183d6904e636b191e7271630daf1665e332326bc8cfc1976b1966bbd696e07a76364686ae0af83d0cae01cb0fc3abe908c58042178d09c87b9bf0f3a05d60e439474c128dafdb71c8cedecccc7690aad0d88e574718ba0501d3740001e0bbbeedf32ee9a3b37d359db97eb14bfaf372edfa6eec2c02e4185d4d5790e57a8e010400d5cd10f7e0898a86f930d7ce28');
INSERT INTO batches VALUES(2,1,X'28b52ffd605d01ad0600928c2721406bab03fe5b2bd4467691119613963a57748666813286c5649e8b47b661cc0039b19dc57616db5963306e2980c757b8e6f4b633aaf00ea3d3637528a70ff5ebcfe9b100221395b0e1d8a70bf2d53075f8d1b805449084cdee2200bd2f4553845584106a09281b8b2e74f21bee2da07dba387d46213c733a70facdc3da493ff7deeda4774565704a205492280503064a4251e933c63a11a4b745b7d80913004673c8d104218d869f0d241f24a0b4045a13c1a8005923e04600f615006a80ab01f520196535156d5efe73639522b7734d28');
INSERT INTO batches VALUES(3,1,X'28b52ffd20cfd5040062ca211e40cbe6b8ad970bbb252d8a28349a3c6680e59082180088c293c23120b93980ec0cc1f77d3f8e1c42f2bcdeb2ec82c126cacec58170152dc7e023426922c8ced82d055472053d6768a7aafa0ebad4e37abe9d2928131abd097a1cbfe7c8cdc9d65be17b8e8d3eb697504a3eb6efea728ab7865992c46196c62138ca9eada9df947dbf0b3ec702050022955d4e820b75709aa2b7734d28');
CREATE TABLE pending (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    entries BLOB NOT NULL,
    UNIQUE (project, id)
);
INSERT INTO pending VALUES(4,1,X'01800c8198b3fdf5a1adfe20acf5c0acd168010001e9bec8940a00054f7468657200000000');
CREATE TABLE report_ids (
    project BIGINT NOT NULL,
    hash BIGINT NOT NULL,
    day BIGINT NOT NULL,
    PRIMARY KEY (project, hash)
) WITHOUT ROWID;
CREATE TABLE unsorted_ids (id INTEGER PRIMARY KEY AUTOINCREMENT, ids BLOB NOT NULL);
INSERT INTO unsorted_ids VALUES(1,X'0202f3ffc885e98f81e636c986beff80cba8e913');
INSERT INTO unsorted_ids VALUES(2,X'0201afbdc5b7deb9d3d874');
CREATE TABLE eras (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    reports BIGINT NOT NULL,
    first_number BIGINT NOT NULL,
    last_number BIGINT NOT NULL,
    PRIMARY KEY (project, id)
) WITHOUT ROWID;
INSERT INTO eras VALUES(1,0,4,256,514);
CREATE TABLE reports (
    project BIGINT NOT NULL,
    number BIGINT NOT NULL,
    era BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    time BIGINT NOT NULL,
    count BIGINT NOT NULL,
    user_hash BIGINT,
    PRIMARY KEY (project, number)
) WITHOUT ROWID;
INSERT INTO reports VALUES(1,256,0,-5101333585922082985,1,1797624700126,9,-2846774270153172364);
INSERT INTO reports VALUES(1,512,0,8691373999075482483,2,1797624700159,3,NULL);
INSERT INTO reports VALUES(1,513,0,4239399612288061105,2,1797624700159,1,NULL);
INSERT INTO reports VALUES(1,514,0,-6889674115360161718,2,1797624700159,1,NULL);
CREATE TABLE facets (
    project BIGINT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    first_seen BIGINT NOT NULL,
    PRIMARY KEY (project, name, value)
) WITHOUT ROWID;
INSERT INTO facets VALUES(1,'browser','Other',1797624700168);
INSERT INTO facets VALUES(1,'release','1.0',1797624700154);
INSERT INTO facets VALUES(1,'release','1.1',1797624700162);
INSERT INTO facets VALUES(1,'tag','plan',1797624700168);
INSERT INTO facets VALUES(1,'tag:plan','pró',1797624700168);
CREATE TABLE slices (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    key BIGINT NOT NULL,
    count BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (project, id),
    UNIQUE (project, key)
) WITHOUT ROWID;
INSERT INTO slices VALUES(1,1,3061908392246717389,9);
INSERT INTO slices VALUES(1,2,1963133562268454445,5);
CREATE TABLE slice_facets (
    project BIGINT NOT NULL,
    name TEXT NOT NULL,
    slice BIGINT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (project, name, slice)
) WITHOUT ROWID;
INSERT INTO slice_facets VALUES(1,'browser',1,'Other');
INSERT INTO slice_facets VALUES(1,'browser',2,'Other');
INSERT INTO slice_facets VALUES(1,'tag:plan',1,'pró');
CREATE TABLE counts (
    project BIGINT NOT NULL,
    span BIGINT NOT NULL,
    bucket BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    count BIGINT NOT NULL,
    PRIMARY KEY (project, span, bucket, variant, slice)
) WITHOUT ROWID;
INSERT INTO counts VALUES(1,0,0,-6889674115360161718,2,1);
INSERT INTO counts VALUES(1,0,0,-5101333585922082985,1,9);
INSERT INTO counts VALUES(1,0,0,4239399612288061105,2,1);
INSERT INTO counts VALUES(1,0,0,8691373999075482483,2,3);
INSERT INTO counts VALUES(1,1,499340,-6889674115360161718,2,1);
INSERT INTO counts VALUES(1,1,499340,-5101333585922082985,1,9);
INSERT INTO counts VALUES(1,1,499340,4239399612288061105,2,1);
INSERT INTO counts VALUES(1,1,499340,8691373999075482483,2,3);
INSERT INTO counts VALUES(1,24,499320,-6889674115360161718,2,1);
INSERT INTO counts VALUES(1,24,499320,-5101333585922082985,1,9);
INSERT INTO counts VALUES(1,24,499320,4239399612288061105,2,1);
INSERT INTO counts VALUES(1,24,499320,8691373999075482483,2,3);
CREATE TABLE visitors (
    project BIGINT NOT NULL,
    span BIGINT NOT NULL,
    bucket BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    sketch BLOB NOT NULL,
    PRIMARY KEY (project, span, bucket, variant, slice)
) WITHOUT ROWID;
INSERT INTO visitors VALUES(1,0,0,-6889674115360161718,2,X'691f92a2');
INSERT INTO visitors VALUES(1,0,0,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,0,0,4239399612288061105,2,X'691f92a2');
INSERT INTO visitors VALUES(1,0,0,8691373999075482483,2,X'691f92a2');
INSERT INTO visitors VALUES(1,1,499340,-6889674115360161718,2,X'691f92a2');
INSERT INTO visitors VALUES(1,1,499340,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,1,499340,4239399612288061105,2,X'691f92a2');
INSERT INTO visitors VALUES(1,1,499340,8691373999075482483,2,X'691f92a2');
INSERT INTO visitors VALUES(1,24,499320,-6889674115360161718,2,X'691f92a2');
INSERT INTO visitors VALUES(1,24,499320,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,24,499320,4239399612288061105,2,X'691f92a2');
INSERT INTO visitors VALUES(1,24,499320,8691373999075482483,2,X'691f92a2');
CREATE TABLE visits (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    release TEXT NOT NULL,
    environment TEXT NOT NULL,
    browser TEXT NOT NULL,
    started BIGINT NOT NULL,
    errored BIGINT NOT NULL,
    PRIMARY KEY (project, day, release, environment, browser)
) WITHOUT ROWID;
INSERT INTO visits VALUES(1,20805,'1.0','','Other',1,1);
CREATE TABLE outcomes (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    outcome TEXT NOT NULL,
    reason TEXT NOT NULL,
    count BIGINT NOT NULL,
    PRIMARY KEY (project, day, outcome, reason)
) WITHOUT ROWID;
INSERT INTO outcomes VALUES(1,20805,'stored','grouped',4);
CREATE TABLE channels (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    kind TEXT NOT NULL,
    target TEXT NOT NULL,
    secret TEXT NOT NULL,
    events TEXT NOT NULL,
    due BIGINT NOT NULL DEFAULT 0,
    failures BIGINT NOT NULL DEFAULT 0,
    last_error TEXT,
    digested BIGINT NOT NULL,
    UNIQUE (project, id)
);
INSERT INTO channels VALUES(1,1,'webhook','http://127.0.0.1:43267','5df3c5beb2a8bc746dd4b6767797caa2','["digest"]',0,0,NULL,1797624700182);
CREATE TABLE alerts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    channel BIGINT NOT NULL,
    event TEXT NOT NULL,
    group_id BIGINT,
    created BIGINT NOT NULL,
    UNIQUE (project, channel, id)
);
CREATE TABLE artifacts (
    project BIGINT NOT NULL,
    file_name TEXT NOT NULL,
    release TEXT NOT NULL,
    name TEXT NOT NULL,
    debug_id TEXT NOT NULL,
    fetched BIGINT NOT NULL,
    is_map BIGINT NOT NULL,
    map_name TEXT,
    checksum TEXT,
    size BIGINT NOT NULL,
    problem TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (project, file_name, release, name, debug_id, fetched)
);
INSERT INTO artifacts VALUES(1,'app.js.map','1.0','app.js.map','',0,1,NULL,'d70203b257c9ebfbb2c6f8ca07d77fec5bb7f81f109f4221721e2dd1b92bff96',1526,NULL,1797624700119);
CREATE TABLE contents (
    project BIGINT NOT NULL,
    checksum TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (project, checksum)
);
INSERT INTO contents VALUES(1,'d70203b257c9ebfbb2c6f8ca07d77fec5bb7f81f109f4221721e2dd1b92bff96',X'28b52ffd60f604f50e00c6564924206df51122da7048f1cecaad8d21f4cc1ec3ccdbe143b601a90f5b8c49214b0811910c083d003f003d001f1bd8ebbc9567964f4b9b02dac40c5b49e9b4de4f88028d0d953e5c97d72ba4da43bca7f1d62b50d96f1233dacbca66f51d01339ad7f9564e34e645241173f0cc92d6a70a9f96079f1836210fc0d7b37ac5470d48ef36bbd22eca001730c59dd76326f10a185692c4cafb187ee993f27daf15b34f115612852b2302dd8deba83b720618ec08c045dd907b743f5c773f2d5e3e2d1447d829154c49cc88245244bc3f2f29ad00971874df4eebc96ad27f7f5d5e14117b0c3bcc8b8a05d5d8b526c92b7a5be88e1ca7811a0684a7fb0002b6d370027613c506367490c27638a81135dd80c06ee81e098e838ea7fb7150d568c81910340d9d0332044aa8f13c86982a094444d214a631500241e88aba011260452d4d1a03a50a661617d6ffdf01e28316bae100b2cd447ea3b6dfabc75f41019667bcac5e9193716e1276ad0262b569da19044c8d6fcf23a0ac9a8735ec087ffc1c38b2775ac66cd7109c55ba9e53191342c2204b0a410412a6134bde0714103fec84ce8e172b323242375f3ecc493ffafe30dde22c4e9aa5f345ec879aba417d44253434fc498b03e5fb2a9a53743cf07c885251e0bf7af647aa9e94f103');
CREATE TABLE chunks (
    uploader TEXT NOT NULL,
    checksum TEXT NOT NULL,
    created BIGINT NOT NULL,
    size BIGINT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (uploader, checksum)
);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('accounts',1);
INSERT INTO sqlite_sequence VALUES('projects',1);
INSERT INTO sqlite_sequence VALUES('unsorted_ids',2);
INSERT INTO sqlite_sequence VALUES('batches',3);
INSERT INTO sqlite_sequence VALUES('pending',4);
INSERT INTO sqlite_sequence VALUES('activity',3);
INSERT INTO sqlite_sequence VALUES('channels',1);
INSERT INTO sqlite_sequence VALUES('tokens',1);
CREATE INDEX groups_snoozed ON groups (project, snooze_until) WHERE snooze_until IS NOT NULL;
CREATE INDEX groups_merged ON groups (project, merged_into) WHERE merged_into IS NOT NULL;
CREATE INDEX variants_by_group ON variants (project, group_id);
CREATE INDEX variants_by_release ON variants (project, release);
CREATE INDEX reports_by_variant ON reports (project, era, variant, number);
CREATE INDEX reports_by_user ON reports (project, era, user_hash, number) WHERE user_hash IS NOT NULL;
CREATE INDEX artifacts_by_debug_id ON artifacts (project, debug_id);
CREATE INDEX artifacts_by_age ON artifacts (project, created);
COMMIT;
