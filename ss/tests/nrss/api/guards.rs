//! Python cases on the virtual radio. The guards lie below the API, which cannot lift them.

use super::write_case;
use crate::virtual_bench::VirtualBench;

#[test]
fn neither_a_script_nor_a_client_transmits_on_an_open_bench_or_for_a_real_network() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    write_case(&bench.files, "roams", "cells='AG'", "t.serve_only('G')");
    let bench = bench.unshielded();
    for command in ["run roams.py", "cell --socket api"] {
        bench.nrss(command).ends_with(2).says("shielded = true");
    }
    let bench = bench.with("", "cells.G.plmn = '26201'");
    for command in ["run roams.py", "cell --cells A,G --socket api"] {
        bench.nrss(command).ends_with(2).says("Cell G would broadcast 26201");
    }
    assert_eq!(bench.events(), [""; 0]);
    assert!(!bench.files.path("api").exists());
}

#[test]
fn a_script_cannot_put_another_network_or_emergency_service_into_sib1() {
    let bench = crate::harness::Bench::new();
    let real = "{'plmn-IdentityList': [{'mcc': [2, 6, 2], 'mnc': [0, 1]}], \
        'cellIdentity': '0000000010', 'cellReservedForOperatorUse': 'notReserved'}";
    let list = |items: &str| {
        format!("{{'cellAccessRelatedInfo': {{'plmn-IdentityInfoList': [{items}]}}}}")
    };
    let emergency = "{'ims-EmergencySupport': 'true'}".to_owned();
    for fields in [list(real), list(&format!("{{}}, {real}")), emergency] {
        write_case(&bench, "poses", "", &format!("t.system_information('A', {fields})"));
        bench.nrss("run poses.py --profile direct").ends_with(3).says("only the profile decides");
    }
}

#[test]
fn a_script_reaches_only_the_usim_under_test_and_never_its_key() {
    const KEY: &str = "8baf473f2f8fd09487cccbd7097c6862";
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    let card = format!("usim.imsi = '001017391582647'\nusim.k = '{KEY}'");
    bench.files.write("stranger.toml", &card);
    let _ue = bench.start_ue("--ue stranger.toml --off");
    let body = "t.subscribe(); t.switch_on(); t.wait(3)
        if t.status()['connected']: t.register()
        print(t.status(), list(t.events()), t.call('rpc.discover'), __import__('os').environ)
        if not t.status()['registered']: t.send_nas('7e004403', header='plain')";
    write_case(&bench.files, "pries", "", body);

    bench.set_ue_file("timing.search_seconds = 3");
    let ran = bench.nrss("run pries.py --retries 0");
    ran.ends_with(3).says("the UE has no RRC connection").says("'message': 'RRCRelease'");
    assert!(!ran.stderr.contains("7391582647") && !ran.stderr.contains("'kind': 'nas'"));
    assert!(bench.files.messages("pries").iter().all(|name| name.starts_with("RRC")));

    // As the UE under test, the same card shows its identity and its answers, and still no key.
    let ran = bench.files.nrss("run pries.py --profile direct --ue stranger.toml");
    ran.ends_with(0).says("7391582647").says("'message': 'AUTHENTICATION RESPONSE'");
    assert!(!ran.stderr.to_lowercase().contains(KEY));
}

#[test]
#[ignore = "needs real-time rights and two idle cores"]
fn a_python_case_passes_on_the_wall_clock() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    let bench = bench.in_real_time();
    let _ue = bench.start_ue("--off");
    super::copy_example(&bench.files, "unknown_ie.py");
    assert_eq!(bench.run("unknown_ie.py", 0)["verdict"], "pass");
}
