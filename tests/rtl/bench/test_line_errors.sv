// Error flags that are pulsed or held, on lines as long as those of 1080i59.94.
`include "check.svh"

module test_line_errors (
    output bit passed
);
    bit clk, flag, numbered = 1;
    bit [10:0] line;
    wire [10:0] pulse_line;
    wire pulse;
    int errors, on_line_8;
    initial while (!passed) #1 clk = !clk;

    sdimon_line_errors counted (.*);
    always @(posedge clk) begin
        errors    <= errors + int'(pulse);
        on_line_8 <= on_line_8 + int'(pulse && pulse_line == 8);
    end

    // The line number changes at word 6, and the flag at word `check`. A `width` of 0 holds it.
    task automatic send_line(bit bad, int check, int width, int words);
        for (int word = 0; word < words; word++) begin
            @(negedge clk);
            if (word == 6 && numbered) line = line + 1'b1;
            if (word == check) flag = bad;
            if (word == check + width && width != 0) flag = 0;
        end
    endtask

    task automatic expect_15(int check, int width, int words);
        for (int gap = 0; gap < 2; gap++) begin
            int so_far = errors;
            repeat (15) begin
                send_line(1, check, width, words);
                repeat (gap) send_line(0, check, width, words);
            end
            send_line(0, check, width, words);
            `CHECK(errors - so_far, 15);
        end
    endtask

    initial begin
        int so_far;
        // Xilinx's hdsdi_rx_crc changes its flag three words after the line number.
        expect_15(9, 0, 2200);
        `CHECK(on_line_8, 1);
        expect_15(9, 1, 2200);
        for (int check = 0; check < 16; check++)
            for (int width = 0; width < 3; width++) expect_15(check, width, 20);

        // Without line numbers, a flag that never falls goes on counting.
        numbered = 0;
        so_far   = errors;
        send_line(1, 9, 0, 3 * 16384 + 100);
        `CHECK(errors - so_far, 3);
        passed = 1;
    end
endmodule
