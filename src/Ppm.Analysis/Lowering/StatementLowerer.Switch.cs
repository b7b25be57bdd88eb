using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Ppm.Analysis.Model;

namespace Ppm.Analysis.Lowering;

// A switch on constants stays one switch, of jumps. With patterns, each section is preceded by its own tests:
//     { if (!(value is pattern)) goto __next; if (!guard) goto __next; statements } __next:
internal sealed partial class StatementLowerer
{
    private void LowerSwitch(SwitchStatementSyntax statement)
    {
        var value = Expressions.KeepSubject(statement.Expression);
        var end = breaks[statement] = builder.NewLabel("break");
        var starts = statement.Sections.ToDictionary(section => section, DeclareSection);
        var otherwise = statement.Sections.FirstOrDefault(
            section => section.Labels.Any(SyntaxKind.DefaultSwitchLabel)) is { } fallback ? starts[fallback] : end;
        var cases = statement.Sections.SelectMany(section => section.Labels).ToList();
        bool hasPatterns = cases.Any(label => label is CasePatternSwitchLabelSyntax);
        builder.InScope(() =>
        {
            if (!hasPatterns)
            {
                JumpOnConstants(value, cases.OfType<CaseSwitchLabelSyntax>(), starts);
                builder.Goto(otherwise);
            }

            foreach (var section in statement.Sections)
            {
                if (hasPatterns)
                {
                    LowerTestedSection(section, value, starts);
                }
                else
                {
                    LowerSectionBody(section, starts[section]);
                }
            }

            builder.Goto(otherwise);
        });
        builder.Mark(end);
    }

    private Label DeclareSection(SwitchSectionSyntax section)
    {
        var start = builder.NewLabel("case");
        foreach (var label in section.Labels)
        {
            labels[method.Model.GetDeclaredSymbol(label)!] = start;
        }

        foreach (var statement in section.Statements)
        {
            DeclareLabels(statement);
        }

        return start;
    }

    private void JumpOnConstants(
        Variable value, IEnumerable<CaseSwitchLabelSyntax> cases, Dictionary<SwitchSectionSyntax, Label> starts)
    {
        var jumps = cases.Select(
            label => Code.Of($"{label} {builder.Jump(starts[(SwitchSectionSyntax)label.Parent!])}"));
        builder.Emit($"switch ({value}) {{ {Code.Join(" ", jumps)} }}");
    }

    private void LowerTestedSection(
        SwitchSectionSyntax section, Variable value, Dictionary<SwitchSectionSyntax, Label> starts)
    {
        var (next, switchScope) = (builder.NewLabel("next"), builder.Home);

        // Only a lone pattern's variables can be used by the statements, and no goto can lead to such a section.
        bool sharesVariables = section.Labels is [CasePatternSwitchLabelSyntax only]
            && only.DescendantNodes().Any(node => node is SingleVariableDesignationSyntax);
        builder.InScope(() =>
        {
            foreach (var label in section.Labels)
            {
                LowerCaseTest(label, value, starts);
            }

            builder.Goto(next);
            if (sharesVariables)
            {
                RefuseSharedNames(section);
                builder.Home = switchScope;
                LowerSectionBody(section, starts[section]);
            }
        });
        if (!sharesVariables)
        {
            LowerSectionBody(section, starts[section]);
        }

        builder.Mark(next);
    }

    private void LowerCaseTest(SwitchLabelSyntax label, Variable value, Dictionary<SwitchSectionSyntax, Label> starts)
    {
        if (label is CaseSwitchLabelSyntax constant)
        {
            JumpOnConstants(value, [constant], starts);
        }
        else if (label is CasePatternSwitchLabelSyntax pattern)
        {
            var mismatch = builder.NewLabel("next");
            Expressions.JumpUnlessMatches(value, pattern.Pattern, pattern.WhenClause, mismatch);
            builder.Goto(starts[(SwitchSectionSyntax)label.Parent!]);
            builder.Mark(mismatch);
        }
    }

    private void LowerSectionBody(SwitchSectionSyntax section, Label start)
    {
        builder.Mark(start);
        foreach (var statement in section.Statements)
        {
            Lower(statement);
        }

        // C# has made sure that no section falls through, which flow analysis cannot see in copied text.
        builder.Body.Instructions[^1].FallsThrough = false;
    }

    // The section gets a block of its own, which would hide these from the other sections.
    private void RefuseSharedNames(SwitchSectionSyntax section)
    {
        foreach (var statement in section.Statements)
        {
            string? name = statement switch
            {
                LabeledStatementSyntax labeled => labeled.Identifier.ValueText,
                LocalFunctionStatementSyntax function => function.Identifier.ValueText,
                LocalDeclarationStatementSyntax { IsConst: true } constant =>
                    constant.Declaration.Variables[0].Identifier.ValueText,
                _ => null,
            };
            if (name is not null && section.Parent!.DescendantNodes().OfType<SimpleNameSyntax>()
                .Any(use => use.Identifier.ValueText == name && !section.Span.Contains(use.Span)))
            {
                method.Refuse(
                    statement,
                    $"'{name}' is declared under a pattern, and used by another section of a switch with a boundary",
                    "Declare it outside the switch");
            }
        }
    }
}
