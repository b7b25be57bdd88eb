using static Support;

// What random programs have found, cut down.
public static partial class Differences
{
    [Persistent]
    public static string AJumpMayPassAUsingDeclaration()
    {
        for (int i = 0; i < 4; i++)
        {
            P(i);
            {
                if (i == 0) continue;
                if (i == 2) break;
                using var lease = new Lease(i);
            }
        }

        using var first = new Lease(P(7));
        if (Note(1) > 0) return "early";
        using var second = new Lease(8);
        return "late";
    }
}
