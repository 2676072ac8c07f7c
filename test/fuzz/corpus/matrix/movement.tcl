$node_(0) set X_ 1
$node_(0) set Y_ 2
$node_(1) set X_ 0
$node_(1) set Y_ 0
$ns_ at 1.0 "$node_(1) set Z_ 3"
$ns_ at 2.0 "$node_(0) setdest 9 9 1.5"
