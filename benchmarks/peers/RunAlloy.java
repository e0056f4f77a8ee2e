import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;

/** Runs one named command of an Alloy model with Glucose, and prints whether it has an instance. */
public class RunAlloy {
    public static void main(String[] arguments) {
        CompModule model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, null, arguments[0]);
        A4Options options = new A4Options();
        options.solver = A4Options.SatSolver.GlucoseJNI;
        for (Command command : model.getAllCommands()) {
            if (command.label.equals(arguments[1])) {
                boolean found = TranslateAlloyToKodkod
                    .execute_command(A4Reporter.NOP, model.getAllReachableSigs(), command, options)
                    .satisfiable();
                System.out.println(found ? "instance" : "none");
            }
        }
    }
}
