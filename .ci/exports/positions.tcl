# Prints where ns-2 has each node of a movement file: ns positions.tcl FILE NODES WIDTH HEIGHT TIME...
set times [lassign $argv file nodes width height]
set ns_ [new Simulator]
$ns_ trace-all [open /dev/null w]
set topo [new Topography]
$topo load_flatgrid $width $height
create-god $nodes
$ns_ node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy -topoInstance $topo \
    -agentTrace OFF -routerTrace OFF -macTrace OFF -movementTrace OFF \
    -channel [new Channel/WirelessChannel]
for {set n 0} {$n < $nodes} {incr n} {
    set node_($n) [$ns_ node]
    $node_($n) random-motion 0
}
source $file

proc show {time} {
    global node_ nodes
    for {set n 0} {$n < $nodes} {incr n} {
        # Brings X_ and Y_ up to date.
        $node_($n) log-movement
        puts "at $time $n [$node_($n) set X_] [$node_($n) set Y_]"
    }
}
foreach time $times { $ns_ at $time "show $time" }
$ns_ at [expr {[lindex $times end] + 1}] "exit 0"
$ns_ run
