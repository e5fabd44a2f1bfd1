using FlexSim.Models.Grids.Readers.Matlab;
using FlexSim.Models.Input;

namespace FlexSim.Models.Tests.Grids;

public class MatlabTests
{
    [Theory]
    [InlineData("x = [1 -2, 3 - 4 5-6 +7];", new double[] { 1, -2, -1, -1, 7 })]
    [InlineData("x = [50/3*3 -2^2 2^-1 (1 +2) 1.5e+1 .5 1d1];", new double[] { 50, -4, 0.5, 3, 15, 0.5, 10 })]
    [InlineData("x = [1 2 ... and on\n 3 % one row ]\n 4 5 6];", new double[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData("x = 1;\n%{\nx = 2;\n %{\n %}\nx = 3;\n%}\n", new double[] { 1 })]
    [InlineData("n = {'a;%]', 'it''s'; \"}\", 1}; x = [1 2; 3 4]';", new double[] { 1, 3, 2, 4 })]
    [InlineData("pf = 0.8; x = [10 20] * sin(acos(pf));", new double[] { 6, 12 })]
    [InlineData("x = [1 2; 3 4]; x(:, 2) = x(:, 2) ./ x(:, 1).^2; x(end+1, :) = [5 6];", new double[] { 1, 2, 3, 4.0 / 9, 5, 6 })]
    [InlineData("x = [1 2; 3 4; 5 6]; x(x(:, 1) > 2 & x(:, 2) ~= 6, :) = [];", new double[] { 1, 2, 5, 6 })]
    [InlineData("x = [1 2; 3 4]; x(2) = 9; x = [x, zeros(size(x, 1), 1); 7:-2:3];", new double[] { 1, 2, 0, 9, 4, 0, 7, 5, 3 })]
    [InlineData("x = 0; for k = 1:4\n if k == 2, x = x + 100; elseif k > 3\n x = x + 10;\n else x = x + 1; end\n end",
        new double[] { 112 })]
    [InlineData("x = 1; if 0\n x = unknown(x(end));\n end\n disp('x = 2'); return\n x = 3;", new double[] { 1 })]
    [InlineData("[A, B, C, D, E, F, G, H, I, J, K, L] = idx_brch; define_constants; x = [L ANGMIN PMAX PC1];",
        new double[] { 14, 12, 9, 11 })]
    [InlineData("function mpc = f(), y = unknown(1); x = -Inf;\nend\nfunction g\nx = 2;",
        new double[] { double.NegativeInfinity })]
    public void Statements_mean_what_they_do_in_MATLAB(string text, double[] expected) =>
        Assert.Equal(
            expected, new Script("f.m", text).Variables["x"].Numbers.Values, (a, b) => a == b || Math.Abs(a - b) < 1e-12);

    [Theory]
    [InlineData("x = 1;\ny = rand(1);\nx = x * y;", 2, "rand")]
    [InlineData("x = 1;\nmpc = scale_load(2, mpc);", 2, "may change the data")]
    [InlineData("x = 1;\neval('x = 2');", 2, "eval")]
    [InlineData("x = 1;\nwhile x < 3\nx = x + 1;\nend", 2, "while")]
    [InlineData("x = [1 2 3\n4 5\n6 7 8];", 2, "2 values where others have 3")]
    [InlineData("x = [1 2;\n3 4;\ny = 1;", 1, "never closes")]
    [InlineData("x = [\n1 3 0,5 0,2 0\n];", 2, "comma between digits")]
    [InlineData("x = [1 2\n3 4.5.6];", 2, "not a number")]
    [InlineData("x = [1 2];\nx = x(3);", 2, "Index 3")]
    [InlineData("x = [1 2];\nx(1, :) = [1 2 3];", 2, "do not fit")]
    [InlineData("x = 1;\nif x\nx = 2;", 2, "no end")]
    [InlineData("x = zeros(1e9, 1e9);", 1, "entries")]
    public void What_cannot_be_evaluated_is_an_error_with_its_line(string text, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => new Script("f.m", text).Variables["x"].Numbers).Errors.Single();

        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Cause);
    }

    [Theory]
    [InlineData("x = ", "(")]
    [InlineData("x = ", "[")]
    [InlineData("x = ", "-")]
    [InlineData("", "if 1, ")]
    public void Deep_nesting_is_refused(string start, string level) =>
        Assert.Throws<InputException>(() => new Script("f.m", start + string.Concat(Enumerable.Repeat(level, 100_000)))
            .Variables["x"].Numbers);
}
