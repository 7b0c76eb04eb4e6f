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
