<?xml version="1.0" encoding="UTF-8"?>
<SharingRules xmlns="http://soap.sforce.com/2006/04/metadata">
    <sharingOwnerRules>
        <fullName>West_to_Support</fullName>
        <accessLevel>Read</accessLevel>
        <accountSettings>
            <caseAccessLevel>Edit</caseAccessLevel>
            <contactAccessLevel>None</contactAccessLevel>
            <opportunityAccessLevel>None</opportunityAccessLevel>
        </accountSettings>
        <label>West to Support</label>
        <sharedTo>
            <role>Support</role>
        </sharedTo>
        <sharedFrom>
            <role>Sales_West</role>
        </sharedFrom>
    </sharingOwnerRules>
</SharingRules>
