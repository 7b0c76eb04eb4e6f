package table

import "testing"

func TestTextStaysText(t *testing.T) {
	hostile := New("a", "b")
	hostile.Add("=1+1|<b>\n\\x{$_%}", "-1.5")
	for _, c := range []struct{ got, want string }{
		{string(hostile.CSV()), "a,b\n'=1+1|<b> \\x{$_%},-1.5\n"},
		{string(hostile.Markdown()), "| a | b |\n|---|---|\n| =1+1\\|\\<b\\> \\\\x{\\$\\_%} | -1.5 |\n"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestOnlyDecimalsKeepTheirSignBare(t *testing.T) {
	for _, cell := range []string{"+Inf", "-inf", "+Infinity", "-0x1p3", "+0x_1p0", "-1+1", "-e1", "@a", "＝A1"} {
		if got := string(New(" " + cell).CSV()); got != "'"+cell+"\n" {
			t.Errorf("%s is written as %q", cell, got)
		}
	}
	for _, cell := range []string{"-", "-1", "+.5", "-2.", "-1.5e-07", "1e+06", "Inf", "a=b"} {
		if got := string(New(cell).CSV()); got != cell+"\n" {
			t.Errorf("%s is written as %q", cell, got)
		}
	}
}
