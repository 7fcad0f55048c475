// For each ontology file: how the OWL API reads it, and what keeps it from OWL 2 RL. One finding to a line.

import java.io.File;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.TurtleDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.io.RDFParserMetaData;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.semanticweb.owlapi.profiles.OWL2RLProfile;

public class OwlReport {
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
            var source = new FileDocumentSource(new File(path), new TurtleDocumentFormat());
            report(path, manager.loadOntologyFromOntologyDocument(source));
        }
    }

    static void report(String path, OWLOntology ontology) {
        ontology.getOntologyID().getOntologyIRI().ifPresent(iri -> say(path, "ontology", iri));
        ontology.axioms().forEach(axiom -> say(path, axiom.getAxiomType(), axiom));
        new OWL2RLProfile().checkOntology(ontology).getViolations().forEach(found -> say(path, "violation", found));
        var parsed = (RDFParserMetaData) ontology.getFormat().getOntologyLoaderMetaData().get();
        parsed.getUnparsedTriples().forEach(triple -> say(path, "unparsed", triple));
    }

    static void say(String path, Object kind, Object what) {
        System.out.println(path + "\t" + kind + "\t" + what.toString().replace('\n', ' '));
    }
}
