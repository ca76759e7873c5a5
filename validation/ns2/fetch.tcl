# Request/reply data access over 802.11 in ns-2.35 (Debian package ns2), with no retries
# and an optional requester-only LRU cache of `slots` items.
#   ns fetch.tcl moves=FILE [KEY=VALUE ...]        keys and defaults are just below
# With cbr=1 the packets count as CBR traffic: they queue in order, and AODV acts on their link failures.
# Prints: RESULT requests,answered,mean latency (s),median latency (s)
array set o {
    moves "" requests "" nodes 100 width 1500 height 500 range 100 sense 220 mbit 2 routing AODV
    duration 300 warmup 0 timeout 10 items 1000 size 10000 owners spread rate 0.2 hot 0 slots 0 seed 1
    cbr 0
}
foreach arg $argv { lassign [split $arg =] key value; set o($key) $value }
set MTU 1460; set REQUEST_BYTES 32; set PORT 42

# Received power at distance d with the default radio: Friis below the crossover, two-ray beyond.
proc power {d} {
    set pi 3.14159265358979; set lambda [expr {3e8 / 914e6}]; set pt 0.28183815; set h 1.5
    if {$d <= 4 * $pi * $h * $h / $lambda} { return [expr {$pt * pow($lambda / (4 * $pi * $d), 2)}] }
    expr {$pt * pow($h / $d, 4)}
}
Phy/WirelessPhy set RXThresh_ [power $o(range)]
Phy/WirelessPhy set CSThresh_ [power $o(sense)]
Mac/802_11 set dataRate_ $o(mbit)Mb
Mac/802_11 set basicRate_ 1Mb
Agent/MessagePassing set packetSize_ $MTU
remove-all-packet-headers
add-packet-header IP LL Mac ARP AODV RTP Flags

set ns_ [new Simulator]
$defaultRNG seed $o(seed)
set rng [new RNG]
$ns_ trace-all [open /dev/null w]
set topo [new Topography]
$topo load_flatgrid $o(width) $o(height)
set god_ [create-god $o(nodes)]
$ns_ node-config -adhocRouting $o(routing) -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy -topoInstance $topo \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF \
    -channel [new Channel/WirelessChannel]

set next_id 0; set measured 0; set latencies {}
set fragments [expr {($o(size) + $MTU - 1) / $MTU}]

proc remember {n item} {
    global lru o
    if {$o(slots) == 0} return
    set rest [lsearch -all -inline -exact -not $lru($n) $item]
    set lru($n) [lrange [linsert $rest 0 $item] 0 [expr {$o(slots) - 1}]]
}

proc answered {id} {
    global o ns_ started latencies
    set took [expr {[$ns_ now] - $started($id)}]
    if {$started($id) >= $o(warmup) && $took <= $o(timeout)} { lappend latencies $took }
}

Class Agent/MessagePassing/Host -superclass Agent/MessagePassing
Agent/MessagePassing/Host instproc recv {source sport size data} {
    global o MTU PORT fragments got
    lassign [split $data :] kind id item from
    if {$kind eq "ask"} {
        for {set left $o(size)} {$left > 0} {incr left -$MTU} {
            $self sendto [expr {min($left, $MTU)}] part:$id:$item:$from $from $PORT
        }
    } elseif {[incr got($id)] == $fragments} {
        answered $id
        remember $from $item
    }
}

proc ask {n item} {
    global o ns_ host lru next_id measured started REQUEST_BYTES PORT
    set id [incr next_id]
    set started($id) [$ns_ now]
    if {[$ns_ now] >= $o(warmup)} { incr measured }
    set owner [expr {$o(owners) eq "server" ? 0 : $item % $o(nodes)}]
    if {$owner == $n} {
        answered $id
    } elseif {$item in $lru($n)} {
        answered $id
        remember $n $item
    } else {
        $host($n) sendto $REQUEST_BYTES ask:$id:$item:$n $owner $PORT
    }
}

# Poisson requests; uniform over the items, or with hot=1, 80% of them for the first 20%.
proc ask_later {n} {
    global o ns_ rng
    set at [expr {[$ns_ now] + [$rng exponential] / $o(rate)}]
    if {$at >= $o(duration)} return
    set hot [expr {$o(items) / 5}]
    if {!$o(hot)} {
        set item [$rng integer $o(items)]
    } elseif {[$rng uniform 0 1] < 0.8} {
        set item [$rng integer $hot]
    } else {
        set item [expr {$hot + [$rng integer [expr {$o(items) - $hot}]]}]
    }
    $ns_ at $at "ask $n $item; ask_later $n"
}

for {set n 0} {$n < $o(nodes)} {incr n} {
    set node_($n) [$ns_ node]
    $node_($n) random-motion 0
    set host($n) [new Agent/MessagePassing/Host]
    $node_($n) attach $host($n) $PORT
    if {$o(cbr)} { $host($n) set_pkttype 2 }
    set lru($n) {}
    if {$o(requests) eq "" && !($o(owners) eq "server" && $n == 0)} { ask_later $n }
}
if {$o(requests) ne ""} {
    foreach row [lrange [split [string trim [read [open $o(requests)]]] \n] 1 end] {
        lassign [split $row ,] at n item
        $ns_ at $at "ask $n $item"
    }
}
source $o(moves)

proc finish {} {
    global measured latencies
    set count [llength $latencies]
    set mean [expr {[tcl::mathop::+ 0.0 {*}$latencies] / max($count, 1)}]
    puts "RESULT $measured,$count,$mean,[lindex [lsort -real $latencies] [expr {$count / 2}]]"
    exit 0
}
$ns_ at [expr {$o(duration) + $o(timeout)}] finish
$ns_ run
