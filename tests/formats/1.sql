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
INSERT INTO project_keys VALUES(1,'1bcfeeee05137932cac02b412d319f16',1797625332631);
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
INSERT INTO tokens VALUES(1,1,X'7c935c428413e01f82e4895cda46ba0eb391fd0ef260d461e8f093d23aa8eea3','test','["read"]',1797625332790);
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
INSERT INTO "groups" VALUES(1,1,NULL,'open',9,1797625332735,1797625332735,0,NULL,0,NULL,0,NULL,NULL,NULL,NULL,0,0,'TypeError: Cannot read properties of undefined (reading ''amount'')','basketTotal (src/totals.js)','The same error is thrown by the same function of the original source, as its source map shows.');
INSERT INTO "groups" VALUES(1,2,NULL,'open',4,1797625332758,1797625332758,0,NULL,1797625332767,NULL,0,NULL,NULL,NULL,NULL,0,0,'Error: cart broke','cartHandler (cart.js)','The admin token merged these reports into one group.');
INSERT INTO "groups" VALUES(1,3,2,'open',0,NULL,NULL,0,NULL,0,NULL,0,NULL,NULL,NULL,NULL,0,0,'Error: login broke','loginHandler (login.js)','The same error is thrown by a function of the same name in the same file.');
INSERT INTO "groups" VALUES(1,4,NULL,'resolved',1,1797625332758,1797625332758,0,NULL,1797625332771,'1.1',0,'',NULL,NULL,NULL,0,0,'Error: menu broke','menuHandler (menu.js)','The same error is thrown by a function of the same name in the same file.');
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
INSERT INTO activity VALUES(1,1,2,1797625332768,'The admin token','change','merged #3 into this group');
INSERT INTO activity VALUES(2,1,4,1797625332771,'The admin token','change','resolved this in 1.1');
INSERT INTO activity VALUES(3,1,1,1797625332777,'The admin token','comment','Seen.');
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
INSERT INTO variants VALUES(1,-6889674115360161718,4,0,'',1,1797625332758,1797625332758);
INSERT INTO variants VALUES(1,-5101333585922082985,1,0,'1.0',9,1797625332735,1797625332735);
INSERT INTO variants VALUES(1,-1188486890489538049,5,0,'',0,NULL,NULL);
INSERT INTO variants VALUES(1,4239399612288061105,2,1,'',1,1797625332758,1797625332758);
INSERT INTO variants VALUES(1,8691373999075482483,2,1,'1.1',3,1797625332758,1797625332758);
CREATE TABLE variant_details (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    created BIGINT NOT NULL,
    identity TEXT NOT NULL,
    fault TEXT NOT NULL,
    PRIMARY KEY (project, id)
);
INSERT INTO variant_details VALUES(1,-5101333585922082985,1797625332753,'{"version":1,"fingerprint":"644d0662ba17c5b94a752c282aec2688fd80cfdd604751614466bbbef6eacf4e","evidence":"map","culprit":"basketTotal (src/totals.js)","scope":350791821,"wording":{"source":"operator","family":1832310228,"subject":2107452340},"engine":"v8","release":1767776997,"sites":[{"b":4066850792,"l":1,"c":383,"f":3951560172,"a":733708281,"n":3717866033,"s":3558918131,"p":1987629059,"e":3330973636}],"domain":1655194554,"leaf":3951560172}','{"error":{"type":"TypeError","message":"Cannot read properties of undefined (reading ''amount'')","stack":"TypeError: Cannot read properties of undefined (reading ''amount'')\n    at t (https://shop.example/app.js:1:383)"},"release":"1.0"}');
INSERT INTO variant_details VALUES(1,8691373999075482483,1797625332761,'{"version":1,"fingerprint":"5659b53ca6fbd9b2a866f370bedfeb7802a813a92fc50fd444ab98e59bf974e1","evidence":"text","culprit":"cartHandler (cart.js)","scope":2232362018,"wording":{"source":"program","family":535268557,"words":[59613,8343]},"engine":"v8","release":4180203732,"sites":[{"b":61804268,"l":10,"c":5,"f":1143042209,"a":3331242031,"n":3331242031}],"domain":1655194554,"leaf":1143042209}','{"error":{"type":"Error","message":"cart broke","stack":"Error: cart broke\n    at cartHandler (https://shop.example/cart.js:10:5)"},"release":"1.1"}');
INSERT INTO variant_details VALUES(1,4239399612288061105,1797625332761,'{"version":1,"fingerprint":"0367b96438239a3bc1f0ab9575d0c7575197da3cd5e3e184efc4c1513178f6ba","evidence":"text","culprit":"loginHandler (login.js)","scope":2232362018,"wording":{"source":"program","family":1375511385,"words":[53184,8343]},"engine":"v8","sites":[{"b":1156935703,"l":10,"c":5,"d":true,"f":656214289,"a":3130632252,"n":3130632252}],"domain":1655194554,"leaf":656214289}','{"error":{"type":"Error","message":"login broke","stack":"Error: login broke\n    at loginHandler (https://shop.example/login.js:10:5)"}}');
INSERT INTO variant_details VALUES(1,-6889674115360161718,1797625332761,'{"version":1,"fingerprint":"8e407cd40da4d632ddd5619fc752233edfda2d90e4a9ea30cc8db7389003e9ca","evidence":"text","culprit":"menuHandler (menu.js)","scope":2232362018,"wording":{"source":"program","family":1182195428,"words":[18686,8343]},"engine":"v8","sites":[{"b":3093555612,"l":10,"c":5,"d":true,"f":1551216885,"a":797814037,"n":797814037}],"domain":1655194554,"leaf":1551216885}','{"error":{"type":"Error","message":"menu broke","stack":"Error: menu broke\n    at menuHandler (https://shop.example/menu.js:10:5)"}}');
INSERT INTO variant_details VALUES(1,-1188486890489538049,1797625332854,'{"version":1,"fingerprint":"af8da9d6bf0497740326355414d241946a784b83ac2fc7651c1b5bef0372e9f9","evidence":"text","culprit":"pendingHandler (pending.js)","scope":2232362018,"wording":{"source":"program","family":1452065076,"words":[23745,8343]},"engine":"v8","sites":[{"b":943349339,"l":10,"c":5,"d":true,"f":3930940075,"a":1018045656,"n":1018045656}],"domain":1655194554,"leaf":3930940075}','{"error":{"type":"Error","message":"pending broke","stack":"Error: pending broke\n    at pendingHandler (https://shop.example/pending.js:10:5)"}}');
CREATE TABLE variant_links (
    project BIGINT NOT NULL,
    link BIGINT NOT NULL,
    created BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    PRIMARY KEY (project, link, created, variant)
) WITHOUT ROWID;
INSERT INTO variant_links VALUES(1,-8359065154427903888,1797625332854,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-8220470039399261382,1797625332854,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-7090419588654462734,1797625332854,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-6413874375914991226,1797625332761,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-6013872774148583700,1797625332761,4239399612288061105);
INSERT INTO variant_links VALUES(1,-5970359973190503537,1797625332761,4239399612288061105);
INSERT INTO variant_links VALUES(1,-5947955455435515593,1797625332753,-5101333585922082985);
INSERT INTO variant_links VALUES(1,-4509419723222571673,1797625332854,-1188486890489538049);
INSERT INTO variant_links VALUES(1,-3774987963669626041,1797625332761,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-1459796366691948559,1797625332761,8691373999075482483);
INSERT INTO variant_links VALUES(1,-1144123896596633725,1797625332761,-6889674115360161718);
INSERT INTO variant_links VALUES(1,-437802083641833668,1797625332761,-6889674115360161718);
INSERT INTO variant_links VALUES(1,2690497114334238842,1797625332761,4239399612288061105);
INSERT INTO variant_links VALUES(1,4389502749685720857,1797625332753,-5101333585922082985);
INSERT INTO variant_links VALUES(1,5321161624230470570,1797625332761,8691373999075482483);
INSERT INTO variant_links VALUES(1,5648219898490051757,1797625332753,-5101333585922082985);
INSERT INTO variant_links VALUES(1,7310909214522586683,1797625332761,8691373999075482483);
INSERT INTO variant_links VALUES(1,7646249162381117285,1797625332761,8691373999075482483);
INSERT INTO variant_links VALUES(1,8583552296451827100,1797625332761,4239399612288061105);
INSERT INTO variant_links VALUES(1,8642377297193569026,1797625332753,-5101333585922082985);
INSERT INTO variant_links VALUES(1,9149215562681196276,1797625332753,-5101333585922082985);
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
INSERT INTO batches VALUES(1,1,X'28b52ffd605f004d0700b610352780b7e9f342133441135881c8fbecdd6e846badc92f17351b9863c4a25bb451b4e54c2ab15879612a0029002c00efd197f4d041c897f4fd44db5c2d1646b12c0b8500c360143d43acaf18fa6e916b5cbd2364cdf58b5d0a87741a5bcb10918b1b6b78b5281b979159437e0ebe5ccb30dbb5b604d7b3b331327455c0ef61703d076a7a62195854d19880bcb7093f0fda05469e73c424d1f8ba1d88ececcdcc6c07a90a8ded78f5c4a15be4a00d00d3748606f8ae6ffbbc4bfae86c5f4d67f4e7e5daf5ddd85904c831ba9a1e8028d7735c7e183e05003f2b6375339c3d783645c31cccb5f30c');
INSERT INTO batches VALUES(2,1,X'28b52ffd605d01ad0600928c2721504bab03e63695745b922286b02c61e95715638595e6bf7910b3099568ccb0c21eb19dc57616db595b346e2980869f70cde96d6f54e11d46a786d5a19c3ed4af3fa78605941c50091b8e7dca205f0e53871f8e53400449e8ec2a02d0fb4a3445584508a1968092c1e842279fe1de02daa78cd36f14c233a703a7ef3cac9ff473efdd4f7a575406a702654124898220580c16953e5bac5392de161de32713004673c8d104218d869f0d241f24a0b4045a13c1a8005923e04600f615006a80ab01f520196535156d5efe73639522b7734d28');
INSERT INTO batches VALUES(3,1,X'28b52ffd20cfed0400628a222150853a07882281b2b9dbfff9f6a99a5dc50cac302d1bd60dcaa7534930b3afb00782ebecc0f77d3f7e1c43f2acceaeeb84650b6d67c081f0142927c04784d044909db11b1aa8e4c9794ed14e55f52d74a5c6f53c3b4b5036f47991f3387ecf8f9b93a9b3c4f71c07fad65e4229f9d6bea7ca019cb5e59028ca92181804d3f64c457dd6f6fd2ad8dc0a050022955d4e820b75709aa2b7734d28');
CREATE TABLE pending (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project BIGINT NOT NULL,
    entries BLOB NOT NULL,
    UNIQUE (project, id)
);
INSERT INTO pending VALUES(4,1,X'01800c8198b3fdf5a1adfe20e6918eadd168010001adb4bab70400054f7468657200000000');
CREATE TABLE report_ids (
    project BIGINT NOT NULL,
    hash BIGINT NOT NULL,
    day BIGINT NOT NULL,
    PRIMARY KEY (project, hash)
) WITHOUT ROWID;
CREATE TABLE unsorted_ids (id INTEGER PRIMARY KEY AUTOINCREMENT, ids BLOB NOT NULL);
INSERT INTO unsorted_ids VALUES(1,X'0202c986beff80cba8e913f3ffc885e98f81e636');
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
INSERT INTO reports VALUES(1,256,0,-5101333585922082985,1,1797625332735,9,-2846774270153172364);
INSERT INTO reports VALUES(1,512,0,8691373999075482483,2,1797625332758,3,NULL);
INSERT INTO reports VALUES(1,513,0,4239399612288061105,2,1797625332758,1,NULL);
INSERT INTO reports VALUES(1,514,0,-6889674115360161718,2,1797625332758,1,NULL);
CREATE TABLE facets (
    project BIGINT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    first_seen BIGINT NOT NULL,
    PRIMARY KEY (project, name, value)
) WITHOUT ROWID;
INSERT INTO facets VALUES(1,'browser','Other',1797625332767);
INSERT INTO facets VALUES(1,'release','1.0',1797625332753);
INSERT INTO facets VALUES(1,'release','1.1',1797625332761);
INSERT INTO facets VALUES(1,'tag','plan',1797625332767);
INSERT INTO facets VALUES(1,'tag:plan','pró',1797625332767);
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
INSERT INTO visitors VALUES(1,0,0,-6889674115360161718,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,0,0,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,0,0,4239399612288061105,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,0,0,8691373999075482483,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,1,499340,-6889674115360161718,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,1,499340,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,1,499340,4239399612288061105,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,1,499340,8691373999075482483,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,24,499320,-6889674115360161718,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,24,499320,-5101333585922082985,1,X'745acc57');
INSERT INTO visitors VALUES(1,24,499320,4239399612288061105,2,X'2d9aee46');
INSERT INTO visitors VALUES(1,24,499320,8691373999075482483,2,X'2d9aee46');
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
INSERT INTO channels VALUES(1,1,'webhook','http://127.0.0.1:46735','aaf9f7787b07d1169ebf242f0b2dd52d','["digest"]',0,0,NULL,1797625332782);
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
INSERT INTO artifacts VALUES(1,'app.js.map','1.0','app.js.map','',0,1,NULL,'d70203b257c9ebfbb2c6f8ca07d77fec5bb7f81f109f4221721e2dd1b92bff96',1526,NULL,1797625332731);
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
