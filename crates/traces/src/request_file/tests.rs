use super::*;
use hopsweep_sim::problem::{Place, Problem};
use hopsweep_sim::world::LoggedRequest;

fn parse(text: &str) -> Result<Vec<LoggedRequest>, Problem> {
    Ok(RequestFile::parse(text, None)?.as_written())
}

fn rows(text: &str) -> Vec<(f64, u32, u32)> {
    let requests = parse(text).unwrap_or_else(|problem| panic!("{problem:?} in {text}"));
    requests.iter().map(|request| (request.time, request.node, request.item)).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_files_requests() {
    let saved = [
        "time,node,item\n0.5,3,7\n2,1,12\n1250.25,0,7\n",
        "Item, NODE ,Time\n7, 3, 0.5\n7, 0, 1250.25\n12, 1, 2",
        ",time,note,node,item,\n0,0.5,\"a, \"\"b\"\"\nc\",3,7,\n1,2,5\" disk,1,12,\n2,1250.25,,0,7,\n",
        "time,node,item\n0.5,n3,item_7\n2,n1,item_12\n1250.25,n0,item_7\n",
        "sep=;\ntime;node;item\n0,5;3;7\n2;1;12\n1.250,25;0;7\n",
        "time;node;item\n0.5;3;7\n2;1;12\n1250.25;0;7\n",
        "time\tnode\titem\n0,5\t3\t7\n\t\t\n\n2\t1\t12\n1 250,25\t0\t7\n",
        "Requests by time node and item, \"day 1\n\ntime,node,item\n.5,3,7\n2,1,12\n\"1,250.25\",0,7\n,,\n",
        "# time node item\n5e-1  3.0e0  7\n# a remark\n 2  1.0  12\n1250.25  0.0  007\n",
        "\"Time (ms)\",\"Node ID\",\"content\"\n500,3,7\n2000,1,12\n1250250,0,7\n",
        "time,node,item,raw\n0.5,3,7,h - - [01/Jul/1995:00:00:01 -0400] \"GET /\" 200 1\n2,1,12\n1250.25,0,7\n",
        "% a remark\ntime::TaxiID::item\n0.5::3::7\n2::1::12\n1250.25::0::7\n",
        "time,node,item\n0.5,3,7\ntime,node,item\n2,1,12\n1250.25,0,7\n",
    ];
    for text in saved {
        assert_eq!(rows(text), [(0.5, 3, 7), (2.0, 1, 12), (1250.25, 0, 7)], "{text}");
    }
}

#[test]
fn names_and_ties_do_not_depend_on_the_order_of_rows() {
    let expected = [(1.0, 0, 1), (1.0, 1, 0)];
    assert_eq!(rows("time,node,item\n1,bob,123456\n1,ann,a0ff3e\n"), expected);
    assert_eq!(rows("time,node,item\n1,ann,a0ff3e\n1,bob,123456\n"), expected);
}

#[test]
fn a_mark_in_an_id_is_for_thousands_unless_only_zeros_ever_follow_it() {
    let text = "time;node;item\n1;2.000;999\n2;3.000;1.000\n3;0.000;1.234";
    assert_eq!(rows(text), [(1.0, 2, 999), (2.0, 3, 1000), (3.0, 0, 1234)]);
}

#[test]
fn what_is_unclear_is_refused_with_its_line_and_cause() {
    let cases = [
        ("Title\ntime,node,thing\n1,2,3", 2, "no column is called `item`"),
        ("time,node,item\n1\t2\t3\t4", 2, "commas between its cells, and this row tabs"),
        ("time,node,item,Node\n1,2,3,4", 1, "two columns could be `node`"),
        ("time,node,item\n", 1, "no request"),
        ("time,node,item\n1,2,3\n\n\n1,5,2,3", 5, "4 cells"),
        ("time,node,item\n1,2,3\n2,,3", 3, "no node"),
        ("time,node,item\n1,2,3\n2,2", 3, "no item"),
        ("time,node,item\n-1,2,3", 2, "seconds from the start"),
        ("time,node,item\n10:00:00,2,3", 2, "nor a date with its time"),
        ("time,node,item\n2024-01-02 10:00,2,3\n5,2,3", 3, "no date like the first"),
        ("time,node,item\n999,2,3\n\"1,000\",2,3", 3, "decimals or thousands"),
        ("time;node;item\n999;2;3\n1.000;2;3", 3, "decimals or thousands"),
        ("time;node;item\n1,5;2;3\n2.5;2;3", 3, "such as 12,5"),
        ("time,node,item\n1,2,3\n#VALUE!,2,3", 3, "no time, only `#VALUE!`"),
        ("time,node,item\n1,ann,3\n2,#N/A,3", 3, "no node, only `#N/A`"),
        ("time,node,item\n1,2.5,3", 2, "no plain whole number"),
        ("time,node,item\n1,-2,3", 2, "no plain whole number"),
        ("time,node,item\n1,2,3\n2,1O,3", 3, "only numbers or only names"),
        ("time,node,item,note\n1,2,3,\"open\n2,2,3,\n", 2, "never closes"),
    ];
    for (text, line, cause) in cases {
        let problem = parse(text).unwrap_err();
        assert!(
            problem.place == Place::Line(line) && problem.message.contains(cause),
            "{problem:?} for {text}"
        );
    }
}

#[test]
fn written_requests_read_back_exactly() {
    let requests = [0.1 + 0.2, 1.125, 7.0].map(|time| LoggedRequest { time, node: 4, item: 1000 });
    let mut file = Vec::new();
    write(requests, &mut file).unwrap();
    assert_eq!(parse(str::from_utf8(&file).unwrap()).unwrap(), requests);
}

#[test]
fn unix_times_and_dates_count_from_the_earliest_row() {
    for times in [
        ["1500000012.5", "1500000000", "1500086400"],
        ["1500000012500", "1500000000000", "1500086400000"],
        ["1500000012500000000", "1500000000000000000", "1500086400000000000"],
        ["2024-02-28 23:00:12.5", "2024-02-28 23:00", "2024-02-29 23:00:00"],
        ["2024-03-30T12:00:12.500Z", "2024-03-30T13:00:00+01:00", "2024-03-31T14:00:00+02:00"],
        ["20240228230012.5", "20240228230000", "20240229230000"],
        ["20240228230012500", "20240228230000000", "20240229230000000"],
        ["20240228T230012.5Z", "20240228T230000Z", "20240229T230000Z"],
        ["2024-02-28,23:00:12.5", "2024-02-28,23:00", "2024-02-29,23:00:00"],
        ["31.12.2023 00:00:12.5", "31.12.2023", "01.01.2024"],
        ["1/31/2024 13:00:12.5", "1/31/2024 1:00 PM", "2/1/2024 13:00"],
        ["31/01/2024 13:00:12.5", "31/01/2024 13:00", "01/02/2024 13:00"],
    ] {
        let text = format!(
            "userId,movieId,timestamp,hour\n1,1,{}\n2,2,{}\n3,3,{}",
            times[0], times[1], times[2]
        );
        assert_eq!(rows(&text), [(0.0, 2, 2), (12.5, 1, 1), (86400.0, 3, 3)], "{text}");
    }
    let unclear = parse("time,node,item\n01/02/2024,1,1\n02/02/2024,1,1").unwrap_err();
    assert!(unclear.message.contains("the day or the month first"), "{unclear}");
}

#[test]
fn addresses_and_long_keys_are_names() {
    let text = "time,ip,key\n1,192.168.100.200,18446744073709551615\n2,172.116.100.100,7\n";
    assert_eq!(rows(text), [(1.0, 1, 1), (2.0, 0, 0)]);
}

#[test]
fn a_servers_log_gives_its_answered_gets() {
    let log = r#"b.example - - [01/Jul/1995:00:00:01 -0400] "GET /b/ HTTP/1.0" 200 6245
192.0.2.1 - ann lee [01/Jul/1995:00:00:06 -0400] "GET /a" b.gif HTTP/1.0" 304 - "-" "Mozilla [en] \"x\" 5"
192.0.2.1 - - [01/Jul/1995:00:00:07 -0400] "POST /b/ HTTP/1.0" 200 1
192.0.2.1 - - [01/Jul/1995:00:00:08 -0400] "GET /gone HTTP/1.0" 404 -
www:80 b.example - - [01/Jul/1995:04:01:00 +0000] "GET /b/" 200 6245
b.exam"#;
    assert_eq!(rows(log), [(0.0, 1, 1), (5.0, 0, 0), (59.0, 1, 1)]);
    let file = RequestFile::parse(log, None).unwrap();
    assert!(file.summary(None).contains("without 2 lines"), "{}", file.summary(None));
    assert!(file.warnings[0].contains("line 6"));
}

#[test]
fn stated_columns_hold_whatever_stands_above_them() {
    for text in [
        "3::7::5::0.5\n1::12::4::2\n",
        "Ratings of 2024\nwho\twhat\ttime\twhen (ms)\n3\t7\t5\t500\n1\t12\t4\t2000\n",
        "sep=;\n3;7;5;0,5;more\n;;;;\n1;12;4;2;\n",
    ] {
        let file = RequestFile::parse(text, Some(&["node", "item", "-", "time"])).unwrap();
        let read =
            Vec::from_iter(file.as_written().iter().map(|row| (row.time, row.node, row.item)));
        assert_eq!(read, [(0.5, 3, 7), (2.0, 1, 12)], "{text}");
    }
    let damaged = RequestFile::parse("3,7,5,x\n1,12,4,2\n", Some(&["node", "item", "-", "time"]));
    assert_eq!(damaged.unwrap_err().place, Place::Line(1));
    let stated = |text: &str| {
        RequestFile::parse(text, Some(&["item", "node", "time"])).map(|file| file.as_written())
    };
    assert_eq!(stated("a.mp4,alice,NA\nb.mp4,bob,2\n").unwrap_err().place, Place::Line(1));
    assert_eq!(stated("#tag,2,2\n#b,1,3\nb,2,3\n").unwrap().len(), 3);
    for header in ["what,who,timeMs", "# what,who,time_ms"] {
        assert_eq!(stated(&format!("{header}\n1,1,10\n")).unwrap()[0].time, 0.01);
    }
    let refusal = parse("1,2,3\n").unwrap_err().message;
    assert!(
        refusal.contains("first row is `1,2,3`") && refusal.contains("requests.columns"),
        "{refusal}"
    );
}

#[test]
fn a_method_and_a_status_leave_rows_out_once_they_are_stated() {
    let text =
        "time,ip,method,url,response\n1,a,GET,/x,200\n2,a,POST,/x,200\n3,a,GET,/y,404 Not Found\n";
    let latencies =
        RequestFile::parse("time,node,item,response\n1,1,1,404\n2,1,1,17\n", None).unwrap();
    assert!(latencies.warnings.is_empty());
    let named = RequestFile::parse(text, None).unwrap();
    assert_eq!(named.as_written().len(), 3);
    assert!(named.warnings[0].contains("= \"time node method item status\" to leave those out"));
    let stated =
        RequestFile::parse(text, Some(&["time", "node", "method", "item", "status"])).unwrap();
    assert!(stated.as_written().len() == 1 && stated.warnings.is_empty());
}

#[test]
fn ids_from_a_column_of_another_name_are_a_guess_if_another_is_skipped() {
    let file = RequestFile::parse("time,node,transaction_id,page\n1,1,1,a\n", None).unwrap();
    assert!(file.warnings[0].contains("requests.columns = \"time node item -\" if so"));
}

#[test]
fn names_that_differ_only_in_case_are_named() {
    let warnings =
        |rows| RequestFile::parse(&format!("time,node,item\n{rows}"), None).unwrap().warnings;
    assert!(warnings("1,Bob,1\n2,bob,1")[0].contains("count as 2 nodes"));
    assert!(warnings("1,1,v1\n2,1,V1")[0].contains("count as 1 item"));
    assert!(warnings("1,1,/a\n2,1,/A").is_empty());
}
