// Runs every self-checking test of the shim side by side. Times are in nanoseconds.
module bench;
    wire [7:0] passed;

    test_adapters adapters (.passed(passed[0]));
    test_arbiter arbiter (.passed(passed[1]));
    test_lines lines (.passed(passed[2]));
    test_line_errors line_errors (.passed(passed[7]));
    // Half periods: 3G with enough pulses to wrap, alike, 16 times as fast as the bus, and slow.
    test_crossing #(.BUS(5.0), .VIDEO(3.367), .PULSES(66000)) crossing_3g (.passed(passed[3]));
    test_crossing #(.BUS(5.0), .VIDEO(5.001)) crossing_alike (.passed(passed[4]));
    test_crossing #(.BUS(53.8), .VIDEO(3.367)) crossing_fast (.passed(passed[5]));
    test_crossing #(.BUS(2.0), .VIDEO(37.037)) crossing_slow (.passed(passed[6]));

    initial begin
        wait (&passed);
        $display("rtl: passed");
        $finish;
    end
    initial #4_000_000 $fatal(1, "hung, with these passed: %b", passed);
endmodule
