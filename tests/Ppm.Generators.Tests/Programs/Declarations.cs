#define LOUD
using Numbers = Ppm.PArray<long>;
using static Support;

namespace @namespace.Outer
{
    using Pair = (int Left, int Right);

    namespace Inner
    {
        using static System.Math;

        public static partial class Declarations
        {
            static readonly int Secret = 41;

            [Persistent]
            public static string Containers() =>
                $"{Box<byte>.Nested.Size<long>()} {Shape.Area(2)} {IFace.Id(3)} {new Span2(1, 4).Sum()} {Derived.Use()}"
                + $" {new Loose { Value = 2 }.Doubled()} {Partial(2)}";

            [Persistent]
            public static string Extensions()
            {
                Numbers numbers = PArray.Allocate<long>(2);
                var tally = new Tally(1);
                tally.Grow(P(2));
                return $"{numbers.Count(extra: P(1))} {Count(numbers, 2)} {Maybe(4)?.Twice()} {tally}";
            }

            [Persistent] static long Count<T>(this PArray<T> items, int extra) where T : unmanaged => items.Length + extra;

            [Persistent] static int Twice(this int n) => P(n) * 2;

            [Persistent] static void Grow(this ref Tally tally, int by) => tally.Add(P(by));

            [Persistent]
            public static string SimilarNames() => $"{F(1)} {F(1L)} {F<int>(1)} {f(1)} {F(1, 2)} {@class(1)} {Größe(2)}";

            [Persistent] static int F(int n) => 1;

            [Persistent] static int F(long n) => 2;

            [Persistent] static int F<T>(int n) => 3;

            [Persistent] static int f(int n) => 4;

            [Persistent] static int F(int n, int m) => 5;

            [Persistent] static int @class(int @int) { int @event = P(@int); Capsule.Commit(); return @event; }

            [Persistent] static int Größe(int 長さ) => P(長さ) + 長さ;

            [Persistent]
            public static string NamesLikeOurs()
            {
                int __c = P(1), __t1 = P(2), __state = P(3), ___w = P(4), Instance = 5, Ppm = 6, global = 7, _ = 8;
                Capsule.Commit();
                goto __return1;
            __return1:
                return $"{__c}{__t1}{__state}{___w}{Instance}{Ppm}{global}{_}{Run()}{Closure.Next}";
            }

            static int Run() => 9;

            [Persistent]
            public static string ImportsAndPrivateMembers()
            {
                Pair pair = (Max(P(1), 2), Secret);
                Shout();
                return $"{P(pair).Left + pair.Right}";
            }

            [System.Diagnostics.Conditional("LOUD")]
            static void Shout() => Note("loud");

            [Persistent] private static partial int Partial(int n, int by = 3);

            private static partial int Partial(int n, int by) => P(n) * by;

            enum Closure { Next }
        }

        public partial class Box<T> where T : unmanaged
        {
            internal partial struct Nested
            {
                [Persistent]
                internal static unsafe int Size<TOther>() where TOther : unmanaged => P(sizeof(T)) + sizeof(TOther);
            }
        }

        public partial record Shape(string Name)
        {
            [Persistent] public static int Area(int side) => P(side) * side;
        }

        public partial interface IFace
        {
            [Persistent] public static int Id(int n) => P(n);
        }

        public readonly partial struct Span2(int from, int to)
        {
            [Persistent]
            public int Sum()
            {
                var self = this;
                return to - from == 1 ? P(from) : Fork.Join(() => self.Low().Sum(), () => 0).Item1 + Last() + from;
            }

            Span2 Low() => new(from, to - 1);

            [Persistent] int Last() => P(to) - 1;
        }

        public partial struct Loose
        {
            public int Value;

            [Persistent] public readonly int Doubled() => P(Value) + Value;
        }

        public partial class Base
        {
            [Persistent] protected static int Inherited() => P(1);
        }

        public partial class Derived : Base
        {
            [Persistent] public static int Use() => Inherited() + 1;
        }
    }
}
